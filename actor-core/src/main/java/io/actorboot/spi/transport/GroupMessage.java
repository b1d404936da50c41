package io.actorboot.spi.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.actorboot.RemoteMessage;
import io.actorboot.internal.support.Checks;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the groups of two nodes tell each other. Only a node of {@linkplain Connection#revision revision} 1 gets it. */
@RemoteMessage("actorboot.GroupMessage")
public sealed interface GroupMessage {

    /** Asks for the receiver's members, if it belongs to the same cluster. Each side sends it once on a connection. */
    @RemoteMessage(value = "actorboot.GroupHello", evolving = true)
    record Hello(String cluster) implements GroupMessage {}

    /**
     * Changes to the sender's own members, in order. The first changes on a connection list the members that it has.
     * The sender waits for {@link Applied} before it sends more.
     *
     * @param complete whether the receiver now knows all the members that the sender had at its {@link Hello}
     */
    @RemoteMessage(value = "actorboot.GroupChanges", evolving = true)
    record Changes(List<Change> changes, boolean complete) implements GroupMessage {

        /** The most changes in one message. */
        public static final int MAX_SIZE = 1_000;

        /** Checks the limit. */
        public Changes {
            Checks.within(changes.size(), 0, MAX_SIZE, "number of changes to groups");
            changes = List.copyOf(changes);
        }
    }

    /** The receiver of {@link Changes} has applied them. */
    @RemoteMessage(value = "actorboot.GroupApplied", evolving = true)
    record Applied() implements GroupMessage {}

    /** A message for all of the receiver's members of a group. */
    @RemoteMessage(value = "actorboot.GroupPublish", evolving = true)
    record Publish(String group, Object message) implements GroupMessage {

        /** Checks the name. */
        public Publish {
            Checks.name(group, "group name");
            requireNonNull(message, "message");
        }
    }

    /**
     * A member has joined or left.
     *
     * @param id the number in the member's pid or alias
     * @param label is null if the member has left
     */
    @RemoteMessage(value = "actorboot.GroupChange", evolving = true)
    record Change(
            String group,
            long id,
            boolean isAlias,
            @Nullable String label) {

        private static final int MAX_LABEL_BYTES = 1_024;

        /** Checks the limits. */
        public Change {
            Checks.name(group, "group name");
            if (label != null) {
                Checks.within(label.getBytes(UTF_8).length, 0, MAX_LABEL_BYTES, "length of a label in bytes");
            }
        }
    }
}
