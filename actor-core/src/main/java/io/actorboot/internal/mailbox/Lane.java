package io.actorboot.internal.mailbox;

import io.actorboot.MessagePriority;
import java.util.List;

/** The queues of a mailbox, in the order in which they are served. */
public enum Lane {
    URGENT,
    SYSTEM,
    MAIN,
    LOG;

    public static final List<Lane> ALL = List.of(values());

    public static Lane of(MessagePriority priority) {
        if (priority == MessagePriority.NORMAL) {
            return MAIN;
        }
        return priority == MessagePriority.HIGH ? SYSTEM : URGENT;
    }

    public MessagePriority priority() {
        if (this == URGENT) {
            return MessagePriority.URGENT;
        }
        return this == SYSTEM ? MessagePriority.HIGH : MessagePriority.NORMAL;
    }
}
