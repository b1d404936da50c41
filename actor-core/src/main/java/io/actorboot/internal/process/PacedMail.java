package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.internal.mailbox.Envelope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connection's message, whose sender reads on only as its target is done with these. */
final class PacedMail extends SystemMessage {

    private final NodeRuntime runtime;
    private final Object message;
    private final boolean matters;
    private final Consumer<@Nullable ActorRef> done;

    PacedMail(NodeRuntime runtime, Object message, boolean matters, Consumer<@Nullable ActorRef> done) {
        this.runtime = runtime;
        this.message = message;
        this.matters = matters;
        this.done = done;
    }

    @Override
    void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        try {
            Dispatch.message(receiver, envelope, message);
        } finally {
            done.accept(receiver.self);
        }
    }

    @Override
    void lost(Failure why) {
        runtime.execute(() -> done.accept(null)); // not under the locks of a target that ends
    }

    @Override
    Object payload() {
        return message;
    }

    @Override
    boolean matters() {
        return matters;
    }

    @Override
    boolean isWork() {
        return true;
    }
}
