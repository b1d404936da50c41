package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.RuntimeRequest;
import org.jspecify.annotations.Nullable;

/**
 * Takes one envelope to the actor's callback, in the receiver's turn.
 *
 * <p>{@link #handle} puts the sender's context on the thread, runs the callback, and cleans the thread again. A user's
 * message goes to {@code onMessage}, or to the method of a contract. A {@link SystemMessage} knows how it is handled,
 * and usually comes back here with its payload. If the callback throws, the process ends, the crash is logged, and the
 * message becomes a dead letter. The caller of a crashed call is told only when the process is released, so that a
 * retry finds the restarted process or its reserved name.
 */
public final class Dispatch {

    private Dispatch() {}

    public static void handle(LocalProcess process, Turn turn, Envelope envelope) {
        turn.enterCallback(envelope);
        MessageContext.Scope scope = null;
        Throwable crash = null;
        try {
            if (!envelope.isPlain()) {
                scope = enterContext(process, envelope);
            }
            Object message = envelope.message();
            if (message instanceof SystemMessage system) {
                system.deliver(process, envelope);
            } else if (message != null) {
                message(process, envelope, message);
            }
        } catch (Throwable e) {
            crash = e;
            crashed(process, envelope, e);
        }
        if (scope != null) {
            scope.close(crash);
        }
        if (turn.timed || turn.runner.isSliceOver()) {
            ProcessMetrics.afterMessage(process, turn, envelope);
        }
        process.leaveCallback(turn);
        envelope.clear();
        // An interrupt that a handler left behind must not hit the next message. The interrupt of a kill is no longer
        // needed either.
        turn.runner.clearInterrupt();
    }

    private static MessageContext.@Nullable Scope enterContext(LocalProcess process, Envelope envelope) {
        ProcessMetrics.arrived(process, envelope);
        Object context = envelope.context();
        ContextPropagation propagation = process.runtime.propagation;
        return context == null || propagation == null ? null : propagation.enter(context, process, envelope);
    }

    public static void message(LocalProcess process, Envelope envelope, Object message) throws Exception {
        process.turn().handled++;
        if (message instanceof ContractCall call) {
            contract(process, call);
        } else {
            process.actor().onMessage(process.context, message);
        }
        deadLetterIfUnhandled(process, envelope);
    }

    /**
     * Has the actor handle a one-way message that the current call has brought. The handler sees an ordinary message,
     * which it can forward or reject, and the call is left to be answered afterwards.
     */
    public static void messageInCall(LocalProcess process, Object message, ActorRef sender) throws Exception {
        Turn turn = process.turn();
        Envelope outer = requireNonNull(turn.current());
        ((PendingCall) requireNonNull(outer.message())).defer(process); // so that it fails if the handler is abandoned
        Envelope inner = Envelope.of(message, sender, outer.addressedTo(), outer.context());
        turn.enterCallback(inner);
        try {
            process.actor().onMessage(process.context, message);
            deadLetterIfUnhandled(process, inner);
        } finally {
            turn.enterCallback(outer);
        }
    }

    /** Returns whether the running callback has neither declined the current call, nor had it failed in its place. */
    public static boolean hasAccepted(LocalProcess process) {
        return !process.turn().isUnanswered()
                && !(requireNonNull(process.currentEnvelope()).message() instanceof PendingCall call
                        && call.wait.outcome() instanceof Failure failure
                        && failure.reason() == CallFailure.REJECTED);
    }

    public static void deadLetterIfUnhandled(LocalProcess process, Envelope envelope) {
        if (process.turn().unhandled) {
            deadLetter(process, envelope, DeadLetter.Reason.UNHANDLED);
        }
    }

    static @Nullable Object contract(LocalProcess process, ContractCall call) throws Exception {
        Actor actor = process.actor();
        if (actor instanceof HostedActor hosted) {
            return hosted.onContract(process.context, call);
        }
        if (call.isImplementedBy(actor)) {
            return call.invokeOn(actor);
        }
        process.turn().unhandled = true;
        return null;
    }

    public static void deadLetter(LocalProcess process, Envelope envelope, DeadLetter.Reason reason) {
        if (SystemMessage.isCopy(envelope)) {
            return;
        }
        Address target = requireNonNullElse(envelope.addressedTo(), process.self.address());
        Object payload = SystemMessage.payloadOf(envelope.message());
        process.runtime.deadLetters.record(payload, envelope.sender(), target, reason);
    }

    /** Describes the running callback. */
    public static ProcessSpi.Handling handling(LocalProcess process) {
        Turn turn = process.turn();
        Envelope envelope = requireNonNull(turn.current());
        if (envelope.message() instanceof PendingCall call) {
            boolean returnsReply = !turn.isUnanswered() && !(call.payload() instanceof RuntimeRequest);
            return new ProcessSpi.Handling(turn.unhandled, turn.rejection(), returnsReply, call::failWith);
        }
        boolean isAccountedFor =
                turn.unhandled || turn.rejection() != null || !SystemMessage.isDeadLetterIfLost(envelope);
        Object payload = isAccountedFor ? null : SystemMessage.payloadOf(envelope.message());
        ActorRef sender = envelope.sender();
        Address target = requireNonNullElse(envelope.addressedTo(), process.self.address());
        return new ProcessSpi.Handling(turn.unhandled, turn.rejection(), false, cause -> {
            if (payload != null) {
                DeliveryResult lost = DeliveryResult.processEnded(Failure.thrown(cause));
                process.runtime.deadLetters.record(payload, sender, target, lost, () -> ": " + cause.getMessage());
            }
        });
    }

    private static void crashed(LocalProcess process, Envelope envelope, Throwable thrown) {
        if (OutOfMemory.record(thrown)) {
            OutOfMemory.awaitRoom();
        }
        boolean crash = process.end(ExitStatus.failure(thrown));
        process.lazyState().endedInHandler = true;
        if (envelope.message() instanceof PendingCall call) {
            process.lazyState().crashedOnCall = crash;
            if (!process.turn().forwarded) {
                call.failAtRelease(process, crash ? Failure.crashed(thrown) : Failure.ended(process.exitStatus()));
            }
        }
        String type = SystemMessage.typeOf(envelope);
        if (crash) {
            process.reportCrash("crashed on " + type, thrown);
        } else {
            process.runtime.log.debug("{} had ended while it handled {}: {}", process, type, Formatting.of(thrown));
        }
        // An abandoned process got this dead letter when it was abandoned.
        if (!process.isReleased()) {
            deadLetter(process, envelope, crash ? DeadLetter.Reason.CRASHED : DeadLetter.Reason.PROCESS_ENDED);
        }
    }
}
