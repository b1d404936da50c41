package io.actorboot.cluster;

/**
 * What {@link Cluster#topic()} carries: immutable values, which a test can make with {@code of}. Later releases may add
 * kinds. Only the runtime implements this interface.
 */
public interface ClusterEvent {

    /** A node has registered. */
    final class NodeJoined extends EventValue implements ClusterEvent {

        private NodeJoined(String node) {
            super(node);
        }

        /** Makes one. */
        public static NodeJoined of(String node) {
            return new NodeJoined(node);
        }

        /** Returns the node's name. */
        public String node() {
            return name(0);
        }
    }

    /** A node has closed, or its lease has ended. */
    final class NodeLeft extends EventValue implements ClusterEvent {

        private NodeLeft(String node) {
            super(node);
        }

        /** Makes one. */
        public static NodeLeft of(String node) {
            return new NodeLeft(node);
        }

        /** Returns the node's name. */
        public String node() {
            return name(0);
        }
    }

    /** An application has been loaded on a node. */
    final class ApplicationLoaded extends EventValue implements ClusterEvent {

        private ApplicationLoaded(String application, String node) {
            super(application, node);
        }

        /** Makes one. */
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

    /** All members of an application have started. */
    final class ApplicationStarted extends EventValue implements ClusterEvent {

        private ApplicationStarted(String application, String node) {
            super(application, node);
        }

        /** Makes one. */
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

    /** An application has begun to stop. */
    final class ApplicationStopping extends EventValue implements ClusterEvent {

        private ApplicationStopping(String application, String node) {
            super(application, node);
        }

        /** Makes one. */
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

    /** An application has stopped. */
    final class ApplicationStopped extends EventValue implements ClusterEvent {

        private ApplicationStopped(String application, String node) {
            super(application, node);
        }

        /** Makes one. */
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

    /** An application has been unloaded, or has left with its node. */
    final class ApplicationUnloaded extends EventValue implements ClusterEvent {

        private ApplicationUnloaded(String application, String node) {
            super(application, node);
        }

        /** Makes one. */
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

    /** An item of this node's {@link Cluster#config()} has another value, or none any more. */
    final class ConfigChanged extends EventValue implements ClusterEvent {

        private ConfigChanged(String item) {
            super(item);
        }

        /** Makes one. */
        public static ConfigChanged of(String item) {
            return new ConfigChanged(item);
        }

        /** Returns the item's name. */
        public String item() {
            return name(0);
        }
    }
}
