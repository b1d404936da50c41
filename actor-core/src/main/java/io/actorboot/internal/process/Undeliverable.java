package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Address;
import io.actorboot.Overflow;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.spi.ComponentFactory;
import org.jspecify.annotations.Nullable;

/** Deals with a message that no handler will get. The message goes to a fallback, or becomes a dead letter. */
public final class Undeliverable {

    private Undeliverable() {}

    /**
     * Deals with a message that its target has refused. The target's fallback gets it if the mailbox is full, and
     * otherwise it becomes a dead letter.
     *
     * @return what the sender is to be told, with its cause
     */
    public static DeliveryResult refused(
            Ref target, Lane lane, Envelope envelope, DeliveryResult refusal, @Nullable LocalProcess origin) {
        DeliveryResult result = refusal;
        if (refusal == DeliveryResult.CLOSED) {
            result = refusal.because(target.withoutSettings().whyMissing());
        } else if (refusal == DeliveryResult.FULL) {
            SpawnOptions options = target.withoutSettings().mailboxOptions();
            result = refusal.because(whyFull(target, options));
            if (overflow(target, options, lane, envelope, origin)) {
                Receipt receipt = TrackedMessage.acceptanceReceiptOf(envelope.message());
                if (receipt != null) {
                    receipt.report(DeliveryResult.ACCEPTED);
                }
                discard(envelope, result);
                return DeliveryResult.ACCEPTED;
            }
        }
        deadLetter(target.runtime(), envelope, target.address(), result);
        return result;
    }

    private static Failure whyFull(Ref target, SpawnOptions options) {
        LocalProcess process = target.process();
        Address address = target.address() instanceof Address.Key key ? key.owner() : target.address();
        boolean byName = process == null || process.kind.routes() || process.kind == ActorKind.NOT_MADE_YET;
        String component = process != null && !byName
                ? process.kind.counters().name()
                : address instanceof Address.Name name ? name.name() : "";
        String setting = capacitySetting(target.runtime(), component);
        Router router = process == null ? null : process.router();
        return router != null ? router.whyFull(options, setting) : mailboxFull(options, setting);
    }

    static Failure mailboxFull(SpawnOptions options, String setting) {
        String advice = "Raise " + setting + " or send less.";
        return Failure.full("its mailbox is full (" + options.mailboxCapacity() + " messages). " + advice);
    }

    private static boolean overflow(
            Ref target, SpawnOptions options, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Object payload = SystemMessage.payloadOf(envelope.message());
        // A message that has overflowed once is not passed on again, because two full processes may be each other's
        // fallback.
        boolean mayOverflow = !(envelope.message() instanceof PendingCall
                || payload instanceof Overflow
                || SystemMessage.isCopy(envelope));
        if (options.fallback().isEmpty() || payload == null || !mayOverflow) {
            return false;
        }
        Ref fallback = Ref.of(options.fallback().get());
        Overflow overflow = new Overflow(target.withoutSettings(), options.fallbackTag(), payload);
        Envelope wrapped = Envelope.of(overflow, envelope.sender(), fallback.namedAddress(), envelope.context());
        return !fallback.runtime().refusesSender(origin)
                && fallback.offer(lane, wrapped, false, Runner.current()).isAccepted();
    }

    static String capacitySetting(NodeRuntime runtime, String component) {
        return runtime.factories.get(component) instanceof ComponentFactory factory
                ? factory.capacitySetting()
                : "its mailbox capacity";
    }

    /** Records the dead letter of an envelope that nobody will handle, and then tells whoever waits for it. */
    public static void deadLetter(NodeRuntime runtime, Envelope envelope, Address target, DeliveryResult refusal) {
        if (SystemMessage.isDeadLetterIfLost(envelope)) {
            Object payload = SystemMessage.payloadOf(envelope.message());
            Address addressed = requireNonNullElse(envelope.addressedTo(), target);
            runtime.deadLetters.record(payload, envelope.sender(), addressed, refusal, () -> detailOf(refusal.cause()));
        }
        discard(envelope, refusal);
    }

    /** Only the failures of the network say more than the reason of the dead letter does. */
    private static String detailOf(@Nullable Failure cause) {
        return cause == null
                ? ""
                : switch (cause.reason()) {
                    case NO_CONNECTION, BAD_MESSAGE, NOT_ALLOWED -> ": " + cause.text();
                    default -> "";
                };
    }

    private static void discard(Envelope envelope, DeliveryResult refusal) {
        Failure cause = refusal.cause();
        if (cause != null && refusal.deadLetter() != null && envelope.message() instanceof SystemMessage message) {
            message.lost(cause);
        }
        envelope.clear();
    }
}
