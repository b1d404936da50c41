package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.SendPacer;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Task;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.EventLoops;
import io.actorboot.spi.SendGate;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries a message from its sender to a mailbox. Everything here runs on the sender's thread.
 *
 * <p>A send has three steps. {@link #sendAs} wraps the message in an envelope, and gives it to {@link HeldEffects} if
 * the sender is in a transaction. {@link #deliver} lets a test intercept the envelope, and then asks the {@link Ref} to
 * find its process, or the way to another node. {@link #enqueue} appends the envelope to the mailbox and wakes the
 * process, or passes it to the process's {@link Router}.
 *
 * <p>Each step answers with a {@link DeliveryResult}. A refusal travels back to {@link #deliver}, where no lock is
 * held, and {@link Undeliverable} deals with it there. The runtime's own messages use {@link #force}, which ignores the
 * capacity and makes no dead letter.
 */
public final class MessageDelivery {

    /**
     * The size at which an unbounded queue is reported. Until then it is the bound of the queue, so the check is free.
     */
    public static final int WARNING_DEPTH = 100_000;

    private static final long REPORT_NANOS = Duration.ofMinutes(1).toNanos();

    private MessageDelivery() {}

    /**
     * Returns the process on whose behalf the runner acts, in a turn or in a background task, or null if there is none.
     */
    public static @Nullable LocalProcess senderOn(@Nullable Runner runner) {
        Task task = runner == null ? null : runner.task();
        return task instanceof LocalProcess process
                ? process
                : task instanceof AuxiliaryActor.BackgroundTask background ? background.process : null;
    }

    /** Wraps a message with its sender and with the context of this thread. */
    public static Envelope wrap(Object message, @Nullable LocalProcess sender, Ref target, @Nullable Runner runner) {
        if (sender != null) {
            sender.countSent(runner);
        }
        ContextPropagation propagation = target.runtime().propagation;
        Object context = propagation == null ? null : propagation.capture(runner);
        return Envelope.of(message, sender == null ? null : sender.self, target.namedAddress(), context);
    }

    public static Delivery sendAs(@Nullable LocalProcess sender, Ref target, Object message, @Nullable Runner runner) {
        Envelope envelope = wrap(message, sender, target, runner);
        Lane lane = target.laneFor(sender);
        if (HeldEffects.holdSend(sender, target, lane, envelope)) {
            return Delivery.ACCEPTED;
        }
        Envelope sent = SendPacer.sizeOf(message) == 0 ? envelope : paceIfToConnection(target, envelope, runner);
        return deliver(target, lane, sent, sender, runner).toDelivery(SystemMessage.payloadOf(message), target);
    }

    /** Returns the envelope to deliver. For a connection, its message counts until it has been handled or lost. */
    private static Envelope paceIfToConnection(Ref target, Envelope envelope, @Nullable Runner runner) {
        LocalProcess receiver = target.process();
        SendPacer pacer = receiver == null ? null : receiver.lazyStateOrEmpty().pacer;
        if (pacer == null || target.runtime().hooks != null) {
            return envelope;
        }
        Object message = requireNonNull(envelope.message());
        Receipt receipt = Receipt.ofHandling();
        receipt.whenKnown(outcome -> pacer.remove(message));
        Object tracked = new TrackedMessage(message, receipt, true);
        Envelope counted = Envelope.of(tracked, envelope.sender(), envelope.addressedTo(), envelope.context());
        if (runner == null) {
            pacer.add(message, EventLoops.ownsCurrentThread() ? null : () -> {});
        } else {
            // A callback's first send does not wait. That would start further handlers, which make further messages,
            // whereas the connection runs as soon as the callback returns.
            pacer.add(message, Turn.of(runner).repeatsLargeSend() ? runner::releaseSlot : null);
        }
        return counted;
    }

    /**
     * Delivers a message to which the target's capacity applies, and deals with a refusal.
     *
     * @param origin the process on whose behalf the message is delivered
     * @param runner the runner of this thread, if it should run the target next
     */
    public static DeliveryResult deliver(
            Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        TestHooks hooks = target.runtime().hooks;
        if (hooks == null) {
            return admit(target, lane, envelope, origin, runner);
        }
        DeliveryResult result = requireNonNullElseGet(
                hooks.intercept(target, lane, envelope, origin), () -> admit(target, lane, envelope, origin, runner));
        target.runtime().interleave();
        return result;
    }

    private static DeliveryResult admit(
            Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        if (origin != null && origin.lazyStateOrEmpty().confirmsSends && mustConfirm(target, envelope, origin)) {
            Receipt receipt = Receipt.ofAcceptance(target.runtime(), target.timeoutNanos());
            admit(target, lane, TrackedMessage.around(envelope, receipt), origin, null);
            return receipt.await(target).alreadyReported();
        }
        DeliveryResult result = target.admit(lane, envelope, origin, runner);
        return result.isAccepted() ? result : Undeliverable.refused(target, lane, envelope, result, origin);
    }

    /** Like {@link #deliver}, for a message from another node that a full mailbox must take too. */
    public static DeliveryResult deliverPastCapacity(Ref target, Lane lane, Envelope envelope) {
        NodeRuntime runtime = target.runtime();
        DeliveryResult intercepted =
                runtime.hooks == null ? null : runtime.hooks.intercept(target, lane, envelope, null);
        if (intercepted != null) {
            return intercepted;
        }
        DeliveryResult result =
                runtime.refusesSender(null) ? DeliveryResult.NODE_CLOSING : target.offer(lane, envelope, true, null);
        return result.isAccepted() ? result : Undeliverable.refused(target, lane, envelope, result, null);
    }

    /** Only a user's own message is confirmed, and only in its sender's turn, because the sender has to wait. */
    private static boolean mustConfirm(Ref target, Envelope envelope, LocalProcess origin) {
        return !(envelope.message() instanceof SystemMessage)
                && LocalProcess.runningOn(Runner.current()) == origin
                && target.needsReceipt();
    }

    /** Delivers one of the runtime's own messages, even to a full mailbox. Returns false if the target has ended. */
    public static boolean force(LocalProcess target, Lane lane, Object message, @Nullable ActorRef sender) {
        Envelope envelope = new Envelope(message, sender, null);
        return target.self.offer(lane, envelope, true, Runner.current()).isAccepted();
    }

    public static DeliveryResult enqueue(
            LocalProcess target, Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Router router = target.kind.routes() ? target.router() : null;
        if (router != null && router.routes(lane, envelope)) {
            return router.offer(lane, envelope, forced, runner);
        }
        Mailbox mailbox = target.mailbox;
        DeliveryResult result = forced
                ? mailbox.force(lane, envelope)
                : mailbox.offer(lane, ProcessMetrics.stampIfDue(target, envelope));
        if (result == DeliveryResult.FULL && target.options.mailboxCapacity() == 0) { // unbounded, but very deep
            reportDeep(target);
            result = mailbox.force(lane, envelope);
        }
        if (result.isAccepted()) {
            target.wake(runner);
        }
        return result;
    }

    private static void reportDeep(LocalProcess target) {
        Mailbox mailbox = target.mailbox;
        if (mailbox.changeBound(WARNING_DEPTH, Mailbox.UNBOUNDED)) {
            String component = target.kind.counters().name();
            String advice = "Set " + Undeliverable.capacitySetting(target.runtime, component) + " to bound it.";
            String warning = "The mailbox of {} has passed {} messages: messages come faster than they are handled. {}";
            target.runtime.log.warn(warning, target, WARNING_DEPTH, advice);
            target.runtime.time.schedule(REPORT_NANOS, () -> mailbox.changeBound(Mailbox.UNBOUNDED, WARNING_DEPTH));
        }
    }

    /**
     * Logs a warning if the number of messages that wait for a process to start has just passed {@link #WARNING_DEPTH}.
     */
    public static void reportIfDeep(NodeRuntime runtime, Address address, int waiting) {
        if (waiting == WARNING_DEPTH + 1) {
            runtime.log.warn("The backlog that waits for {} to start has passed {} messages", address, WARNING_DEPTH);
        }
    }

    /** Passes the message that a process is handling on to another target, with its original sender and context. */
    public static Delivery forward(LocalProcess process, Envelope current, Ref target) {
        Object original = current.message();
        Object payload = SystemMessage.payloadOf(original);

        Object message = requireNonNull(original instanceof SystemMessage system ? system.toForward() : original);
        Envelope envelope = Envelope.of(message, current.sender(), target.namedAddress(), current.context());
        process.turn().checkMayAnswerLater("forward this call");
        Lane lane = target.laneFor(process);
        boolean before = process.turn().answeredElsewhere;
        process.turn().answeredElsewhere = true;

        Consumer<@Nullable Object> commit = any -> redirect(process, envelope, target, lane);
        // If the forward is dropped, the handler's own return value is the reply again.
        Runnable rollback = () -> process.turn().answeredElsewhere = before;
        if (HeldEffects.hold(process, new SendGate.Effect(SendGate.Kind.FORWARD, target, payload, commit, rollback))) {
            return Delivery.ACCEPTED;
        }
        return redirect(process, envelope, target, lane).toDelivery(payload, target);
    }

    private static DeliveryResult redirect(LocalProcess from, Envelope envelope, Ref target, Lane lane) {
        from.turn().forwarded = true;
        from.turn().sent++;
        if (envelope.message() instanceof PendingCall call) {
            call.redirect(target, lane);
        }
        return deliver(target, lane, envelope, from, Runner.current());
    }
}
