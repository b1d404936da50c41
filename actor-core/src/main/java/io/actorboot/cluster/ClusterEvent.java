package io.actorboot.cluster;

/** What {@link Cluster#topic()} carries. Later releases may add kinds. Only the runtime implements this interface. */
public interface ClusterEvent {

    /** A node has registered. */
    record NodeJoined(String node) implements ClusterEvent {}

    /** A node has closed, or its lease has ended. */
    record NodeLeft(String node) implements ClusterEvent {}

    /** An application has been loaded on a node. */
    record ApplicationLoaded(String application, String node) implements ClusterEvent {}

    /** All members of an application have started. */
    record ApplicationStarted(String application, String node) implements ClusterEvent {}

    /** An application has begun to stop. */
    record ApplicationStopping(String application, String node) implements ClusterEvent {}

    /** An application has stopped. */
    record ApplicationStopped(String application, String node) implements ClusterEvent {}

    /** An application has been unloaded, or has left with its node. */
    record ApplicationUnloaded(String application, String node) implements ClusterEvent {}

    /** An item of this node's {@link Cluster#config()} has another value, or none any more. */
    record ConfigChanged(String item) implements ClusterEvent {}
}
