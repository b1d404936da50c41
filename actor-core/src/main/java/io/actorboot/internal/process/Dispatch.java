package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.MessageContext;
import org.jspecify.annotations.Nullable;

/** Takes one envelope to the actor's callback, and deals with a crash. */
public final class Dispatch {

    private Dispatch() {}

    public static void handle(LocalProcess process, Turn turn, Envelope envelope) {
        turn.enterCallback(envelope);
        MessageContext.Scope scope = null;
        Throwable crash = null;
        try {
            if (!envelope.isPlain()) {
                scope = open(process, envelope);
            }
            Object message = envelope.message();
            if (message instanceof SystemMessage mail) {
                mail.deliver(process, envelope);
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
        // An interrupt that a handler left behind must not hit the next message. That of a kill has done its work.
        Thread.interrupted();
    }

    private static MessageContext.@Nullable Scope open(LocalProcess process, Envelope envelope) {
        ProcessMetrics.arrived(process, envelope);
        Object context = envelope.context();
        ContextPropagation contexts = process.runtime.propagation;
        return context == null || contexts == null ? null : contexts.enter(context, process, envelope);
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
        if (call.fits(actor)) {
            return call.invokeOn(actor);
        }
        process.turn().unhandled = true;
        return null;
    }

    public static void deadLetter(LocalProcess process, Envelope envelope, DeadLetter.Reason reason) {
        Address target = requireNonNullElse(envelope.addressedTo(), process.self.address());
        Object payload = SystemMessage.payloadOf(envelope.message());
        process.runtime.deadLetters.record(payload, envelope.sender(), target, reason);
    }

    private static void crashed(LocalProcess process, Envelope envelope, Throwable thrown) {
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
        if (!process.isReleased()) { // or it was counted when its thread was abandoned
            deadLetter(process, envelope, crash ? DeadLetter.Reason.CRASHED : DeadLetter.Reason.PROCESS_ENDED);
        }
    }
}
