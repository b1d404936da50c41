package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.supervision.PoolSpec;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What the runtime does for a supervisor. */
record ChildSupervision(LocalProcess supervisor) implements Supervision {

    @Override
    public ActorFactory factory(String name) {
        return Spawning.factory(supervisor.runtime, name);
    }

    @Override
    public <T> T router(Class<T> type) {
        return type.cast(requireNonNull(supervisor.router()));
    }

    @Override
    public void reserve(ActorFactory factory, SpawnOptions options) {
        SpawnOptions completed = Spawning.withFactoryDefaults(factory, options);
        int capacity = switch (factory) {
            case ComponentFactory component -> component.capacityWhileDown(completed);
            case PoolSpec pool -> ComponentFactory.poolCapacity(pool.size(), pool.workerMailboxCapacity());
            default -> completed.mailboxCapacity();
        };
        NameBinding<LocalProcess> binding = Naming.reserve(
                supervisor.runtime, supervisor.context.active("reserve"), completed.withMailboxCapacity(capacity));
        synchronized (supervisor) {
            supervisor.extras().reservations.put(binding.address(), binding);
        }
    }

    @Override
    public void release(String name) {
        NodeRuntime runtime = supervisor.runtime;
        NameBinding<LocalProcess> binding;
        synchronized (supervisor) {
            binding = supervisor.extras().reservations.remove(new Address.Name(runtime.name, name));
        }
        if (binding != null) {
            Naming.release(runtime, binding, supervisor);
        }
    }

    @Override
    public ActorRef launch(
            ActorFactory factory, SpawnOptions options, int restarts, @Nullable ExitStatus restartedAfter) {
        return launch(null, factory, options, restarts, restartedAfter);
    }

    ActorRef launch(
            @Nullable ChildSlot seat,
            ActorFactory factory,
            SpawnOptions options,
            int restarts,
            @Nullable ExitStatus restartedAfter) {
        NodeRuntime runtime = supervisor.context.active("spawn").runtime;
        LocalProcess child =
                Spawning.create(runtime, supervisor, supervisor, factory, options.withLinkToParent(true), true, seat);
        child.extras().restarts = restarts;
        child.extras().restartedAfter = restartedAfter;
        // Not a monitor: the supervisor's behaviour shares its context, and could remove that.
        Watching.onExit(child, status -> tell(supervisor, new Ended(child.self)));
        requireNonNull(child.start).armTimeout();
        runtime.scheduler.submit(child, Runner.current());
        return child.self;
    }

    @Override
    public boolean awaitStart(ActorRef child) {
        Startup start = process(child).start;
        if (start == null) {
            return true;
        }

        if (!await(start.wait, Nanos.FOREVER, () -> Exits.isAnnounced(supervisor))) {
            return false;
        }
        start.throwIfFailed();
        return true;
    }

    @Override
    public boolean awaitExit(ActorRef child, long timeoutNanos) {
        LocalProcess process = process(child);
        Wait wait = new Wait(process.self, Wait.Kind.EXIT);
        Watching.onExit(process, wait::complete);
        return await(wait, timeoutNanos, () -> false);
    }

    private boolean await(Wait wait, long timeoutNanos, BooleanSupplier giveUp) {
        try {
            Deadlocks.beginWait(supervisor, wait);
            while (!wait.await(supervisor.runtime, timeoutNanos, giveUp)) {
                if (!Thread.interrupted()) {
                    return false;
                }
                supervisor.context.owned(); // throws after a kill, unless the children are already being stopped
            }
            return true;
        } finally {
            Deadlocks.endWait(supervisor);
        }
    }

    @Override
    public void tellSelf(Object notice) {
        tell(supervisor, notice);
    }

    @Override
    public boolean isSupervisor(ActorRef child) {
        return process(child).kind.supervises();
    }

    @Override
    public PostMortem postMortem(ActorRef child) {
        return postMortem(process(child));
    }

    static PostMortem postMortem(LocalProcess process) {
        LazyProcessState extras = requireNonNullElseGet(process.extrasIfAny(), LazyProcessState::new);
        long finished = process.handled() - (extras.endedInHandler || process.current() != null ? 1 : 0);
        return new PostMortem(process.exitStatus(), process.start == null, finished > 0, extras.crashedOnCall);
    }

    static void tell(LocalProcess supervisor, Object notice) {
        MessageDelivery.force(supervisor, Lane.SYSTEM, new Notice(notice), null);
    }

    private static LocalProcess process(ActorRef child) {
        return requireNonNull(Ref.of(child).process());
    }

    /** Unlike an ordinary message, this is never a dead letter, and is not counted. */
    private static final class Notice extends SystemMessage {
        private final Object notice;

        Notice(Object notice) {
            this.notice = notice;
        }

        @Override
        void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
            receiver.actor().onMessage(receiver.context, notice);
        }

        @Override
        Object payload() {
            return notice;
        }
    }
}
