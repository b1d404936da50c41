package io.actorboot.internal.testhooks;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.Reply;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.Watchable;
import io.actorboot.cluster.Group;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TestHooks;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.topic.TopicRef;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.testing.Participant;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.NodeRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells a test's {@link Tap} what processes do, in terms that name nothing internal. */
public record TapHooks(Tap tap) implements TestHooks {
    @Override
    public @Nullable DeliveryResult intercept(Ref target, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Object message = requireNonNull(SystemMessage.payloadOf(envelope.message()));
        if (origin != null && origin.kind().supervises() && origin == target.process()) {
            // These are the internal messages of a supervisor or a pool.
            return null;
        }
        if (origin != null && isAnotherNodeOf(origin.runtime, target.runtime())) {
            return MessageDelivery.deliver(Ref.of(origin.runtime.ref(target.address())), lane, envelope, origin, null);
        }
        if (message instanceof NodeRequest) {
            // The test is told of the request's effect instead.
            return null;
        }
        if (envelope.message() instanceof PendingCall call) {
            boolean taken = tap.calling(describe(origin), describe(target), message, new Answer(call));
            return taken ? DeliveryResult.ACCEPTED : null;
        }
        Delivery delivery = tap.sending(describe(origin), describe(target), message);
        if (delivery == null) {
            return null;
        }
        if (!delivery.isAccepted()) {
            return Undeliverable.refused(target, lane, envelope, DeliveryResult.of(delivery), origin);
        }
        if (envelope.message() instanceof SystemMessage system) {
            system.handedOver();
        }
        return DeliveryResult.ACCEPTED;
    }

    @Override
    public void spawning(@Nullable LocalProcess parent, Actor actor, SpawnOptions options) {
        Class<?> type = actor instanceof HostedActor hosted ? hosted.actorClass() : actor.getClass();
        List<Object> identities = new ArrayList<>(options.name().stream().toList());
        if (actor instanceof HostedActor hosted) {
            identities.add(hosted.component());
        }
        String label = options.name().map(name -> "'" + name + "'").orElse(Formatting.of(type));
        tap.spawning(describe(parent), new Participant(label, null, List.copyOf(identities), type, false));
    }

    /** A test may give a process the local ref of another node. Using that ref would bypass the test's network. */
    private static boolean isAnotherNodeOf(NodeRuntime own, NodeRuntime other) {
        return own != other && own.time == other.time;
    }

    @Override
    public Watchable asSeenBy(LocalProcess watcher, Watchable target) {
        NodeRuntime runtime = watcher.runtime;
        if (target instanceof TopicRef topic && isAnotherNodeOf(runtime, topic.runtime)) {
            return runtime.node.topic(topic.name(), topic.node());
        }
        return target instanceof Ref ref && isAnotherNodeOf(runtime, ref.runtime())
                ? runtime.ref(ref.address())
                : target;
    }

    @Override
    public ActorRef spawnOn(
            String node, @Nullable LocalProcess parent, String factory, SpawnOptions options, Supplier<ActorRef> run) {
        List<Object> identities = new ArrayList<>(List.of(factory, node));
        options.name().ifPresent(identities::add);
        String label = "'" + factory + "' on " + node;
        try {
            tap.spawning(describe(parent), new Participant(label, null, List.copyOf(identities), null, false));
        } catch (RuntimeException injected) {
            throw new SpawnException("could not start " + label + ": " + Formatting.of(injected), injected);
        }
        ActorRef child = run.get();
        identities.add(child.address());
        Participant spawned = new Participant(label, child, List.copyOf(identities), null, false);
        tap.happened(Tap.Kind.SPAWN, describe(parent), spawned, child);
        return child;
    }

    @Override
    public void spawned(LocalProcess child) {
        tap.happened(Tap.Kind.SPAWN, describe(child.spawner()), describe(child), child.self);
    }

    @Override
    public void registering(LocalProcess process, String name) {
        tap.registering(describe(process), Participant.named(name));
    }

    @Override
    public void registered(TopicPublisher publisher) {
        tap.registered(publisher);
    }

    @Override
    public void happened(
            Tap.Kind kind, @Nullable LocalProcess actor, @Nullable Watchable target, @Nullable Object value) {
        tap.happened(kind, describe(actor), target == null ? null : describe(target), value);
    }

    public void cronChanged(String job, String change) {
        tap.happened(Tap.Kind.CRON, describe(LocalProcess.runningOn(Runner.current())), Participant.named(job), change);
    }

    private static Participant describe(@Nullable LocalProcess process) {
        if (process == null) {
            return Participant.OUTSIDE;
        }
        List<Object> identities = new ArrayList<>(List.of(process.self.address()));
        String name = process.name();
        Class<?> type = process.kind().type();
        String label = name == null ? Formatting.of(type) + "#" + process.id() : "'" + name + "'";
        if (name != null) {
            addAll(identities, new Address.Name(process.runtime.name, name));
        }
        String component = process.kind().counters().name();
        if (process.runtime.factories.get(component) instanceof ComponentFactory) {
            identities.add(component);
        }
        LocalProcess owner = process.slot == null ? null : process.spawner();
        if (owner != null) {
            identities.addAll(describe(owner).identities());
        }
        Address.Key key = process.slot == null ? null : process.slot.address();
        if (key != null) {
            identities.add(key);
            label = key.toString();
        }
        return new Participant(label, process.self, List.copyOf(identities), type, false);
    }

    private static Participant describe(Watchable target) {
        if (target instanceof TopicRef topic) {
            boolean vacant = topic.onThisNode() && topic.find() == null;
            return new Participant(topic.toString(), topic, List.of(topic, topic.name()), null, vacant);
        }
        if (target instanceof Group group) {
            return new Participant(group.toString(), group, List.of(group, group.name()), null, false);
        }
        if (target instanceof RemoteNode node) {
            return new Participant(node.name(), node, List.of(node, node.name()), null, false);
        }
        Ref ref = Ref.of(target);
        Address address = ref.address();
        if (!ref.onThisNode()) {
            List<Object> identities = new ArrayList<>(List.of(address.node()));
            addAll(identities, address);
            return new Participant(ref.toString(), ref.withoutSettings(), List.copyOf(identities), null, false);
        }
        if (address.equals(ref.runtime().externalSender().address())) {
            return Participant.OUTSIDE;
        }
        Participant holder = describe(ref.process());
        List<Object> identities = new ArrayList<>(holder.identities());
        addAll(identities, address);
        Address owner = address instanceof Address.Key key ? key.owner() : address;
        boolean vacant = owner instanceof Address.Name && ref.runtime().names.find(owner) == null;
        String label =
                address instanceof Address.Pid && holder != Participant.OUTSIDE ? holder.label() : address.toString();
        return new Participant(label, ref.withoutSettings(), List.copyOf(identities), holder.actorClass(), vacant);
    }

    private static void addAll(List<Object> identities, Address address) {
        identities.add(address);
        if (address instanceof Address.Name name) {
            identities.add(name.name());
        } else if (address instanceof Address.Key key) {
            addAll(identities, key.owner());
        }
    }

    /** The reply that a test gives. Unlike the call's own reply, it is not held by a transaction. */
    private record Answer(PendingCall call) implements Reply {
        @Override
        public void send(@Nullable Object value) {
            call.complete(value);
        }

        @Override
        public CompletableFuture<Delivery> sendConfirmed(@Nullable Object value) {
            return CompletableFuture.completedFuture(call.complete(value) ? Delivery.ACCEPTED : Delivery.NO_SUCH_ACTOR);
        }

        @Override
        public void fail(Throwable exception) {
            call.fail(Failure.thrown(exception));
        }

        @Override
        public boolean isAwaited() {
            return call.isAwaited();
        }

        @Override
        public void onCancel(Runnable action) {
            call.onCancel(action);
        }
    }
}
