package io.actorboot.net.spi;

import java.util.List;
import java.util.Map;

/** What a node and the central registry say to each other, as one line of JSON each. Unknown fields are ignored. */
public sealed interface RegistryMessage {

    /** The version of these messages. */
    int FORMAT = 1;

    /** Where a registry listens by default. */
    int DEFAULT_PORT = 4498;

    /** The most bytes of a line from a node. */
    int MAX_FROM_NODE = 1 << 16;

    /** Returns it as a line, with its end. */
    default byte[] toLine() {
        return RegistryJson.write(this);
    }

    /** Reads a line, or throws {@link IllegalArgumentException}. */
    static RegistryMessage parse(String line) {
        return RegistryJson.read(line);
    }

    /** A node's first line. It is forgotten once it has been silent for its time to live, in seconds. */
    record Hello(int format, String token, String cluster, String node, long ttl) implements RegistryMessage {
        @Override
        public String toString() {
            return "Hello";
        }
    }

    /** The answer: for how long the registry has run, the cluster's nodes, and this one's configuration. */
    record Welcome(long uptimeMillis, List<Member> members, Map<String, String> config) implements RegistryMessage {}

    /** The other answer, after which the connection closes. */
    record Refused(String reason) implements RegistryMessage {}

    /**
     * All of one node's keys, relative to its cluster's. The node sends it, and the registry passes it on to all unless
     * another lease has that name.
     *
     * @param keys empty once the node has gone
     */
    record Member(String node, long lease, Map<String, String> keys) implements RegistryMessage {}

    /** All of a node's configuration, with each value's type before it. */
    record Config(Map<String, String> items) implements RegistryMessage {}

    /** A sign of life, which the registry answers. */
    record Ping() implements RegistryMessage {}
}
