package io.actorboot.test.crossed;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import java.time.Duration;
import java.util.List;

/** What a process does with the target's ref. The message of an operation is the operation's name. */
enum Operation {
    SEND,
    CONFIRMED_SEND,
    SEND_OF_CONFIRMING_PROCESS,
    CALL,
    ASYNCHRONOUS_CALL,
    FORWARD_OF_MESSAGE,
    FORWARD_OF_CALL,
    TIMER,
    SEND_AFTER_COMMIT,
    MONITOR,
    WHEN_EXITED;

    /** The result of an operation that tells its process nothing, or tells it later. */
    static final Object NOTHING = "nothing";

    boolean isCall() {
        return this == CALL || this == ASYNCHRONOUS_CALL || this == FORWARD_OF_CALL;
    }

    boolean isWatch() {
        return this == MONITOR || this == WHEN_EXITED;
    }

    /** Returns what the process is told, or a future of it. */
    Object perform(ActorContext ctx, ActorRef target) {
        String message = name();
        return switch (this) {
            case SEND, SEND_AFTER_COMMIT -> target.send(message);
            case CONFIRMED_SEND -> target.sendConfirmed(message);
            case SEND_OF_CONFIRMING_PROCESS -> {
                ctx.remoteSends().confirm(true);
                yield target.send(message);
            }
            case CALL -> target.call(message, String.class);
            case ASYNCHRONOUS_CALL -> target.callAsync(message, String.class);
            case FORWARD_OF_MESSAGE -> ctx.forward(target);
            case FORWARD_OF_CALL -> {
                ctx.forward(target);
                yield NOTHING;
            }
            case TIMER -> {
                ctx.sendAfter(Duration.ZERO, target, message);
                yield NOTHING;
            }
            case MONITOR -> {
                ctx.monitor(target);
                yield NOTHING;
            }
            case WHEN_EXITED -> ctx.node().whenExited(target).thenApply(ExitStatus::kind);
        };
    }

    /** Returns all that the sender or caller must be told if the message has this fate. */
    List<Object> told(Fate fate, Place place) {
        return switch (this) {
            case SEND, FORWARD_OF_MESSAGE -> List.of(place.isRemote() ? fate.remoteSend : fate.confirmedSend);
            case CONFIRMED_SEND, SEND_OF_CONFIRMING_PROCESS -> List.of(fate.confirmedSend);
            case CALL, ASYNCHRONOUS_CALL, FORWARD_OF_CALL -> List.of(fate.call);
            case TIMER -> List.of();
            case SEND_AFTER_COMMIT -> List.of(Delivery.ACCEPTED);
            case MONITOR, WHEN_EXITED -> throw new IllegalStateException("a watch sends no message");
        };
    }
}
