package io.actorboot.cluster;

import io.actorboot.ActorRef;
import io.actorboot.Topic;
import java.util.List;
import java.util.Map;

/**
 * A node's view of its cluster: the nodes, their applications, the groups and the configuration. A node without a
 * {@link Coordinator} sees only itself.
 *
 * <p>No method sends a request to the coordinator. Each method answers from the information that this node has already
 * received. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Cluster {

    /** The name of the topic on which each node publishes the {@link ClusterEvent}s. */
    String TOPIC = "actor-cluster";

    /** Returns the cluster's name. */
    String name();

    /** Returns the names of the nodes that are registered in the cluster, sorted by name. */
    List<String> nodes();

    /**
     * Returns the topic on which this node publishes the {@link ClusterEvent}s. Its name is {@link #TOPIC}. To miss no
     * change, subscribe first, and then read the cluster's current state.
     */
    Topic topic();

    /**
     * Returns the group with the given name. You do not need to create or register a group. Groups also work on a node
     * that runs alone.
     *
     * @param name the name of the group, 1 to 255 bytes of text
     */
    Group group(String name);

    /** Returns a snapshot of the application on each node that has loaded it, sorted by the node's name. */
    List<ApplicationInstance> instances(String application);

    /**
     * Returns a ref that sends to the process that has a role in an application. For each message, the ref picks one
     * running instance of the application at random, in proportion to the instances' weights. If there is no instance
     * to pick, the message is refused as if the process did not exist.
     *
     * <p>You cannot link to the ref or monitor it, and it does not work if you send it to another node.
     */
    ActorRef role(String application, String role);

    /**
     * Returns a ref that sends to the process that has a role in an application, like {@link #role(String, String)}.
     * The ref picks only among the instances that have the given tag.
     */
    ActorRef role(String application, String role, String tag);

    /**
     * Changes the weight of this node's instance of an application, until the application is unloaded. If the weight is
     * 0, no {@linkplain #role(String, String) ref for a role} picks this instance. Other nodes learn of the change
     * shortly afterwards.
     *
     * @throws IllegalArgumentException if the weight is negative, or the application is not loaded on this node
     */
    void setWeight(String application, int weight);

    /**
     * Returns the shared settings that are stored in the {@link Coordinator} and apply to this node. Each setting is
     * called an item, and the map's keys are the items' names. A value is a {@code String}, a {@code Long}, a
     * {@code Double}, a {@code Boolean} or a {@code byte[]}. Do not change the contents of an array.
     */
    Map<String, Object> config();
}
