package io.actorboot.internal.sharding;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.AddressRef;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A ref that chooses another for each message. */
public final class RoleRef extends AddressRef.WithSettings {

    private final Choice choice;

    private RoleRef(
            NodeRuntime runtime,
            Address address,
            Choice choice,
            @Nullable MessagePriority priority,
            long timeoutNanos) {
        super(runtime, address, priority, timeoutNanos);
        this.choice = choice;
    }

    /** The label stands for its address. */
    public static ActorRef of(NodeRuntime runtime, String label, Supplier<Optional<ActorRef>> next, String whyNone) {
        Address address = new Address.Name(runtime.name, label);
        return new RoleRef(runtime, address, new Choice(next, whyNone), null, runtime.callTimeoutNanos);
    }

    @Override
    public DeliveryResult admit(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        Ref chosen = choice.next().get().map(Ref::of).orElse(null);
        if (chosen == null) {
            return DeliveryResult.CLOSED;
        }
        Object message = requireNonNull(envelope.message());
        if (message instanceof PendingCall call) {
            call.waitFor(chosen);
        }
        Envelope readdressed = Envelope.of(message, envelope.sender(), chosen.namedAddress(), envelope.context());
        return MessageDelivery.deliver(chosen, lane, readdressed, origin, runner)
                .alreadyReported();
    }

    @Override
    public boolean mayLeaveNode() {
        return true;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return choice.next()
                .get()
                .map(chosen -> Ref.of(chosen).offer(lane, envelope, forced, runner))
                .orElse(DeliveryResult.CLOSED);
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(Object message) {
        return choice.next()
                .get()
                .map(chosen ->
                        Ref.of(chosen).withSettings(priority, timeoutNanos).sendConfirmed(message))
                .orElseGet(() -> CompletableFuture.completedFuture(send(message)));
    }

    @Override
    public ActorRef forKey(String key) {
        Choice keyed = new Choice(() -> choice.next().get().map(chosen -> chosen.forKey(key)), choice.whyNone());
        return new RoleRef(runtime, new Address.Key(address, key), keyed, priority, timeoutNanos);
    }

    @Override
    public Failure whyMissing() {
        return Failure.missing(choice.next().get().isEmpty() ? choice.whyNone() : "it stands for no one process.");
    }

    @Override
    public Ref withSettings(@Nullable MessagePriority priority, long timeoutNanos) {
        return new RoleRef(runtime, address, choice, priority, timeoutNanos);
    }

    private record Choice(Supplier<Optional<ActorRef>> next, String whyNone) {}
}
