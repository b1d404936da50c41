package io.actorboot.cluster;

/**
 * A change in the cluster, which is published on {@link Cluster#topic()}. Events are immutable, and a test can create
 * an event with the {@code of} method of its class. Later releases may add more kinds of event.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ClusterEvent {

    /** A node has registered in the cluster. */
    final class NodeJoined extends EventValue implements ClusterEvent {

        private NodeJoined(String node) {
            super(node);
        }

        /** Creates the event, for example for a test. */
        public static NodeJoined of(String node) {
            return new NodeJoined(node);
        }

        /** Returns the name of the node that has joined. */
        public String node() {
            return name(0);
        }
    }

    /** A node has left the cluster, because the node has closed or its lease at the coordinator has expired. */
    final class NodeLeft extends EventValue implements ClusterEvent {

        private NodeLeft(String node) {
            super(node);
        }

        /** Creates the event, for example for a test. */
        public static NodeLeft of(String node) {
            return new NodeLeft(node);
        }

        /** Returns the name of the node that has left. */
        public String node() {
            return name(0);
        }
    }

    /** An application has been loaded on a node. */
    final class ApplicationLoaded extends EventValue implements ClusterEvent {

        private ApplicationLoaded(String application, String node) {
            super(application, node);
        }

        /** Creates the event, for example for a test. */
        public static ApplicationLoaded of(String application, String node) {
            return new ApplicationLoaded(application, node);
        }

        /** Returns the application's name. */
        public String application() {
            return name(0);
        }

        /** Returns the node's name. */
        public String node() {
            return name(1);
        }
    }

    /** An application has started on a node, which means that all its member processes have started. */
    final class ApplicationStarted extends EventValue implements ClusterEvent {

        private ApplicationStarted(String application, String node) {
            super(application, node);
        }

        /** Creates the event, for example for a test. */
        public static ApplicationStarted of(String application, String node) {
            return new ApplicationStarted(application, node);
        }

        /** Returns the application's name. */
        public String application() {
            return name(0);
        }

        /** Returns the node's name. */
        public String node() {
            return name(1);
        }
    }

    /** An application has begun to stop on a node. */
    final class ApplicationStopping extends EventValue implements ClusterEvent {

        private ApplicationStopping(String application, String node) {
            super(application, node);
        }

        /** Creates the event, for example for a test. */
        public static ApplicationStopping of(String application, String node) {
            return new ApplicationStopping(application, node);
        }

        /** Returns the application's name. */
        public String application() {
            return name(0);
        }

        /** Returns the node's name. */
        public String node() {
            return name(1);
        }
    }

    /** An application has stopped on a node. */
    final class ApplicationStopped extends EventValue implements ClusterEvent {

        private ApplicationStopped(String application, String node) {
            super(application, node);
        }

        /** Creates the event, for example for a test. */
        public static ApplicationStopped of(String application, String node) {
            return new ApplicationStopped(application, node);
        }

        /** Returns the application's name. */
        public String application() {
            return name(0);
        }

        /** Returns the node's name. */
        public String node() {
            return name(1);
        }
    }

    /** An application has been unloaded from a node, or the node that had loaded it has left the cluster. */
    final class ApplicationUnloaded extends EventValue implements ClusterEvent {

        private ApplicationUnloaded(String application, String node) {
            super(application, node);
        }

        /** Creates the event, for example for a test. */
        public static ApplicationUnloaded of(String application, String node) {
            return new ApplicationUnloaded(application, node);
        }

        /** Returns the application's name. */
        public String application() {
            return name(0);
        }

        /** Returns the node's name. */
        public String node() {
            return name(1);
        }
    }

    /** An item of this node's {@link Cluster#config()} has been added, changed or removed. */
    final class ConfigChanged extends EventValue implements ClusterEvent {

        private ConfigChanged(String item) {
            super(item);
        }

        /** Creates the event, for example for a test. */
        public static ConfigChanged of(String item) {
            return new ConfigChanged(item);
        }

        /** Returns the item's name. */
        public String item() {
            return name(0);
        }
    }
}
