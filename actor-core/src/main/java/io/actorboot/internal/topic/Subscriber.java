package io.actorboot.internal.topic;

import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Ref;
import org.jspecify.annotations.Nullable;

/** One receiver of a topic's events, however many watches it has on the topic. Its audience's lock guards it. */
final class Subscriber {

    /** Its process or, if the subscription outlasts restarts, its name's binding. */
    final Object identity;

    final Ref ref;

    /** Set if events can go straight into one mailbox. */
    final @Nullable LocalProcess direct;

    /** That process's mailbox. The process itself is on a cache line that its runner writes to. */
    final @Nullable Mailbox mailbox;

    int place;
    int watches;

    Subscriber(Object identity, Ref ref) {

        this.identity = identity;
        this.ref = ref;
        this.direct =
                identity instanceof LocalProcess process && !process.kind().routes() ? process : null;
        this.mailbox = direct == null ? null : direct.mailbox;
    }
}
