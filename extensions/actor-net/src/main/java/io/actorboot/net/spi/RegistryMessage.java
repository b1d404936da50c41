package io.actorboot.net.spi;

import java.util.List;
import java.util.Map;

/** A message between a node and the central registry. Each message is one line of JSON. Unknown fields are ignored. */
public sealed interface RegistryMessage {

    /** The version of these messages. */
    int FORMAT = 1;

    /** The port on which a registry listens by default. */
    int DEFAULT_PORT = 4498;

    /** The maximum size in bytes of a line that a node sends. */
    int MAX_FROM_NODE = 1 << 16;

    /** Returns the message as a line of JSON, including the line break. */
    default byte[] toLine() {
        return RegistryJson.write(this);
    }

    /** Reads a line, or throws {@link IllegalArgumentException}. */
    static RegistryMessage parse(String line) {
        return RegistryJson.read(line);
    }

    /** The first message from a node. The registry removes a node that has been silent for {@code ttl} seconds. */
    record Hello(int format, String token, String cluster, String node, long ttl) implements RegistryMessage {
        @Override
        public String toString() {
            return "Hello";
        }
    }

    /** Accepts a hello. It holds the registry's uptime, the members of the cluster, and the node's configuration. */
    record Welcome(long uptimeMillis, List<Member> members, Map<String, String> config) implements RegistryMessage {}

    /** Refuses a hello. The registry then closes the connection. */
    record Refused(String reason) implements RegistryMessage {}

    /**
     * All keys of one node, relative to the prefix of its cluster. The node sends this message, and the registry
     * forwards it to all nodes, unless the name is already registered under another lease.
     *
     * @param keys empty if the node has left
     */
    record Member(String node, long lease, Map<String, String> keys) implements RegistryMessage {}

    /** The complete configuration of a node. Each value is prefixed with its type. */
    record Config(Map<String, String> items) implements RegistryMessage {}

    /** A heartbeat, which the registry answers. */
    record Ping() implements RegistryMessage {}
}
