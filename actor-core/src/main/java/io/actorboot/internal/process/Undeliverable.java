package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Overflow;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.spi.ComponentFactory;
import org.jspecify.annotations.Nullable;

/** What becomes of mail that no handler will get: it goes to a fallback, or is a dead letter. */
final class Undeliverable {

    private Undeliverable() {}

    /** Makes a dead letter of what a target has refused, unless a fallback takes it. */
    static Delivery refused(
            Ref target, Lane lane, Envelope envelope, Delivery delivery, @Nullable LocalProcess origin) {
        if (envelope.message() == null) {
            return delivery; // a shard has made the dead letter, since only it knows the cause
        }
        NodeRuntime runtime = target.runtime();
        if (delivery == Delivery.NODE_CLOSING) {
            bury(runtime, envelope, target.address(), DeadLetter.Reason.NODE_CLOSING, Failure.NODE_CLOSING);
        } else if (delivery == Delivery.NO_CONNECTION || delivery == Delivery.UNCONFIRMED) {
            Failure why = Failure.noConnection("its node cannot be reached.");
            bury(runtime, envelope, target.address(), DeadLetter.Reason.NO_CONNECTION, why);
        } else if (delivery == Delivery.NO_SUCH_ACTOR) {
            bury(
                    runtime,
                    envelope,
                    target.address(),
                    DeadLetter.Reason.NO_SUCH_ACTOR,
                    target.plain().whyMissing());
        } else {
            SpawnOptions options = target.plain().mailboxOptions();
            Failure full = whyFull(target, options);
            if (overflow(target, options, lane, envelope, origin)) {
                discard(envelope, full);
                return Delivery.ACCEPTED;
            }
            bury(runtime, envelope, target.address(), DeadLetter.Reason.MAILBOX_FULL, full);
        }
        return delivery;
    }

    private static Failure whyFull(Ref target, SpawnOptions options) {
        LocalProcess process = target.process();
        Address address = target.address() instanceof Address.Key key ? key.owner() : target.address();
        boolean byName = process == null || process.kind.routes() || process.kind == ActorKind.NOT_MADE_YET;
        String component = process != null && !byName
                ? process.kind.counters().name()
                : address instanceof Address.Name name ? name.name() : "";
        String setting = capacitySetting(target.runtime(), component);
        return process != null && process.router() instanceof PoolRouter pool
                ? Failure.poolFull(pool.capacity(), setting)
                : Failure.full(options.mailboxCapacity(), setting);
    }

    private static boolean overflow(
            Ref target, SpawnOptions options, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Object payload = SystemMessage.payloadOf(envelope.message());
        // What overflowed once is not passed on again: two full processes may be each other's fallback.
        if (options.fallback().isEmpty()
                || envelope.message() instanceof PendingCall
                || payload == null
                || payload instanceof Overflow) {
            return false;
        }
        Ref fallback = Ref.of(options.fallback().get());
        Overflow overflow = new Overflow(target.plain(), options.fallbackTag(), payload);
        Envelope wrapped = Envelope.of(overflow, envelope.sender(), fallback.via(), envelope.context());
        return !fallback.runtime().refuses(origin)
                && fallback.offer(lane, wrapped, false, Runner.current()) == Delivery.ACCEPTED;
    }

    static String capacitySetting(NodeRuntime runtime, String component) {
        return runtime.factories.get(component) instanceof ComponentFactory factory
                ? factory.capacitySetting()
                : "its mailbox capacity";
    }

    /** Counts an envelope that nobody will handle, and then tells whoever waits for it. */
    static void bury(NodeRuntime runtime, Envelope envelope, Address target, DeadLetter.Reason reason, Failure why) {
        if (SystemMessage.matters(envelope)) {
            Address addressed = requireNonNullElse(envelope.via(), target);
            runtime.deadLetters.record(
                    SystemMessage.payloadOf(envelope.message()),
                    envelope.sender(),
                    addressed,
                    reason,
                    () -> why.isOfTheNetwork() ? ": " + why.text() : "");
        }
        discard(envelope, why);
    }

    private static void discard(Envelope envelope, Failure why) {
        if (envelope.message() instanceof SystemMessage mail) {
            mail.lost(why);
        }
        envelope.clear();
    }
}
