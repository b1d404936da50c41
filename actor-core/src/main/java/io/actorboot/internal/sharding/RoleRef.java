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

/** The ref of an application's role. It chooses one of the role's processes anew for each message. */
public final class RoleRef extends AddressRef.WithSettings {

    private final Role role;

    private RoleRef(Role role, @Nullable MessagePriority priority, long timeoutNanos) {
        super(role.runtime(), role.address(), priority, timeoutNanos);
        this.role = role;
    }

    /** The label serves as the ref's address. {@code whyNone} explains a refusal when there is nothing to choose. */
    public static ActorRef of(NodeRuntime runtime, String label, Supplier<Optional<ActorRef>> next, String whyNone) {
        Address address = new Address.Name(runtime.name, label);
        return new RoleRef(new Role(runtime, address, next, whyNone), null, 0);
    }

    private @Nullable Ref choose() {
        return role.next().get().map(Ref::of).orElse(null);
    }

    @Override
    public DeliveryResult admit(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner) {
        Ref chosen = choose();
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

    /** The ref that is chosen for a message decides this. */
    @Override
    public boolean needsReceipt() {
        return false;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Ref chosen = choose();
        return chosen == null ? DeliveryResult.CLOSED : chosen.offer(lane, envelope, forced, runner);
    }

    @Override
    public CompletableFuture<Delivery> sendConfirmed(Object message) {
        Ref chosen = choose();
        return chosen == null
                ? CompletableFuture.completedFuture(send(message))
                : chosen.withSettings(priority, timeoutNanos).sendConfirmed(message);
    }

    @Override
    public ActorRef forKey(String key) {
        Supplier<Optional<ActorRef>> next = () -> role.next().get().map(chosen -> chosen.forKey(key));
        Role keyed = new Role(runtime, new Address.Key(address, key), next, role.whyNone());
        return new RoleRef(keyed, priority, timeoutNanos);
    }

    @Override
    public Failure whyMissing() {
        return Failure.missing(choose() == null ? role.whyNone() : "it stands for no one process.");
    }

    @Override
    public Ref withSettings(@Nullable MessagePriority priority, long timeoutNanos) {
        return new RoleRef(role, priority, timeoutNanos);
    }

    private record Role(NodeRuntime runtime, Address address, Supplier<Optional<ActorRef>> next, String whyNone) {}
}
