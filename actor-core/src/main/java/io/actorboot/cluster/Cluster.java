package io.actorboot.cluster;

import io.actorboot.ActorRef;
import io.actorboot.Topic;
import java.util.List;
import java.util.Map;

/**
 * A node's view of its cluster. A node with no {@link Coordinator} sees only itself. Safe on any thread, and no method
 * asks the coordinator: each answers from what that has told this node. Only the runtime implements this interface.
 */
public interface Cluster {

    /** The name of the topic, on each node, that carries the {@link ClusterEvent}s. */
    String TOPIC = "actor-cluster";

    /** Returns the cluster's name. */
    String name();

    /** Returns the names of the registered nodes, in order. */
    List<String> nodes();

    /** Returns the topic called {@link #TOPIC}. Subscribe first and look at the present state then, to miss nothing. */
    Topic topic();

    /**
     * Returns the group with this name. It need not be registered, and it also works on a node that is on its own.
     *
     * @param name 1 to 255 bytes of text
     */
    Group group(String name);

    /** Returns an application as each node has it loaded, in the order of the nodes' names. */
    List<ApplicationInstance> instances(String application);

    /**
     * Returns a ref that gives each message to the role's process in one running instance, drawn by weight. If there is
     * none, the message is refused as for a missing process. The ref cannot be watched, and means nothing on another
     * node.
     */
    ActorRef role(String application, String role);

    /** Like {@link #role(String, String)}, among the instances that have a tag. */
    ActorRef role(String application, String role, String tag);

    /**
     * Changes the weight of this node's instance, until it is unloaded. With 0, no role's ref picks it. Other nodes
     * learn of it shortly after.
     *
     * @throws IllegalArgumentException if the weight is negative, or no such application is loaded here
     */
    void setWeight(String application, int weight);

    /**
     * Returns the configuration of this node by item. A value is a String, a Long, a Double, a Boolean, or a {@code
     * byte[]} that must not be changed.
     */
    Map<String, Object> config();
}
