package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.Offer;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Task;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.Attach;
import io.actorboot.spi.SendGate;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Carries a message from its sender to a mailbox. {@link #send} wraps it, and holds it back during a transaction.
 * {@link #deliver} has the ref find its process, or the way to another node. {@link #enqueue} appends it and wakes
 * the process. What is refused on the way goes to {@link Undeliverable}.
 */
final class MessageDelivery {

    /** The size at which an unbounded queue is reported. It serves as that queue's bound until then. */
    static final int DEEP = 100_000;

    private static final Duration DEEP_REPORT_INTERVAL = Duration.ofMinutes(1);

    private MessageDelivery() {}

    static Delivery send(Ref target, Object message) {
        Runner runner = Runner.current();
        return sendAs(senderOn(runner), target, message, runner);
    }

    /** The process or meta-process on whose behalf this runner acts. */
    static @Nullable LocalProcess senderOn(@Nullable Runner runner) {
        Task task = runner == null ? null : runner.task();
        return task instanceof LocalProcess process ? process : task instanceof MetaRun run ? run.process : null;
    }

    /** Wraps a message with its sender, and with what this thread has that is to go along. */
    static Envelope wrap(Object message, @Nullable LocalProcess sender, Ref target, @Nullable Runner runner) {
        ContextPropagation contexts = target.runtime().contexts;
        return Envelope.of(
                message,
                sender == null ? null : sender.self,
                target.via(),
                contexts == null ? null : contexts.capture(runner));
    }

    static Delivery sendAs(@Nullable LocalProcess sender, Ref target, Object message, @Nullable Runner runner) {
        Envelope envelope = wrap(message, sender, target, runner);
        Lane lane = target.laneFor(sender);
        if (HeldEffects.holdSend(sender, target, lane, envelope, runner)) {
            return Delivery.ACCEPTED;
        }
        return deliver(target, lane, envelope, sender, runner);
    }

    /**
     * Delivers what the target's capacity applies to.
     *
     * @param origin the process on whose behalf this happens
     * @param runner the runner that should run the target next, if this is on one
     */
    static Delivery deliver(
            Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        TapHooks taps = target.runtime().taps;
        if (taps == null) {
            return admit(target, lane, envelope, origin, runner);
        }
        Delivery delivery = requireNonNullElseGet(
                taps.intercept(target, lane, envelope, origin), () -> admit(target, lane, envelope, origin, runner));
        target.runtime().interleave();
        return delivery;
    }

    /** For mail whose sender has gone on. What cannot cross the network is a dead letter, and its caller is told. */
    static boolean deliverQuietly(
            Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        try {
            return deliver(target, lane, envelope, origin, runner) == Delivery.ACCEPTED;
        } catch (BadMessageException buried) {
            return false;
        }
    }

    private static Delivery admit(
            Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        if (target instanceof OutboundRef outbound) {
            return outbound.post(lane, envelope, origin, runner);
        }
        Delivery delivery =
                target.runtime().refuses(origin) ? Delivery.NODE_CLOSING : target.offer(lane, envelope, false, runner);
        return delivery == Delivery.ACCEPTED
                ? delivery
                : Undeliverable.refused(target, lane, envelope, delivery, origin);
    }

    /** Delivers the runtime's own mail, which gets through a full mailbox. Returns false if the target has ended. */
    static boolean force(LocalProcess target, Lane lane, Object message, @Nullable ActorRef sender) {
        return target.self.offer(lane, new Envelope(message, sender, null), true, Runner.current())
                == Delivery.ACCEPTED;
    }

    static Delivery enqueue(
            LocalProcess target, Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Router router = target.kind.routes() ? target.router() : null;
        if (router != null && router.takes(lane, envelope)) {
            return router.offer(lane, envelope, forced, runner);
        }
        Mailbox mailbox = target.mailbox;
        Offer offer = forced
                ? mailbox.force(lane, envelope)
                : mailbox.offer(lane, ProcessMetrics.stampIfDue(target, envelope));
        if (offer == Offer.FULL && target.options.mailboxCapacity() == 0) { // unbounded, and past DEEP
            reportDeep(target);
            offer = target.mailbox.force(lane, envelope);
        }
        if (offer == Offer.QUEUED) {
            target.wake(runner);
            return Delivery.ACCEPTED;
        }
        return offer == Offer.FULL ? Delivery.MAILBOX_FULL : Delivery.NO_SUCH_ACTOR;
    }

    private static void reportDeep(LocalProcess target) {
        Mailbox mailbox = target.mailbox;
        if (mailbox.changeBound(DEEP, Mailbox.UNBOUNDED)) {
            target.runtime.log.warn(
                    "The mailbox of {} has passed {} messages: mail comes faster than it is "
                            + "handled. Set {} to bound it.",
                    target,
                    DEEP,
                    Undeliverable.capacitySetting(
                            target.runtime, target.kind.counters().name()));
            target.runtime.time.schedule(
                    DEEP_REPORT_INTERVAL.toNanos(), () -> mailbox.changeBound(Mailbox.UNBOUNDED, DEEP));
        }
    }

    /** Passes the message that a process is handling on to another. */
    static Delivery forward(LocalProcess process, Envelope current, Ref target) {
        Object held = current.message();
        if (SystemMessage.payloadOf(held) instanceof Attach) {
            throw new IllegalStateException(process + " cannot forward Connected: the connection is its own. "
                    + "Pass the connection's ref on in a message instead.");
        }
        Object message = requireNonNull(
                held instanceof PendingCall || held instanceof EventMessage ? held : SystemMessage.payloadOf(held));
        Envelope envelope = Envelope.of(message, current.sender(), target.via(), current.context());
        Lane lane = target.laneFor(process);

        boolean before = process.turn().answeredElsewhere;
        process.turn().answeredElsewhere = true;
        Runnable commit = () ->
                deliverQuietly(target, lane, redirect(process, envelope, target, lane), process, Runner.current());
        // If the forward is dropped, the handler's own return value is the reply again.
        Runnable rollback = () -> process.turn().answeredElsewhere = before;
        if (HeldEffects.hold(
                process,
                new SendGate.Effect(SendGate.Kind.FORWARD, target, SystemMessage.payloadOf(held), commit, rollback))) {
            return Delivery.ACCEPTED;
        }
        return deliver(target, lane, redirect(process, envelope, target, lane), process, Runner.current());
    }

    private static Envelope redirect(LocalProcess from, Envelope envelope, Ref target, Lane lane) {
        from.turn().forwarded = true;
        if (envelope.message() instanceof PendingCall call) {
            call.wait.isWork = lane == Lane.MAIN && call.isWork();
            call.redirect(target);
        }
        return envelope;
    }
}
