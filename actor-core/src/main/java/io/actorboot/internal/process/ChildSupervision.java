package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Nanos;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The kernel's implementation of {@link Supervision}, for one supervising process. */
public record ChildSupervision(LocalProcess supervisor) implements Supervision {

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
        int capacity = supervisor.runtime.extensions.capacityWhileDown(factory, completed);
        NameBinding<LocalProcess> binding = Naming.reserve(
                supervisor.runtime, supervisor.checkActive("reserve"), completed.withMailboxCapacity(capacity));
        supervisor.lazyState().reservations.put(binding.address(), binding);
    }

    @Override
    public void release(String name) {
        Address address = new Address.Name(supervisor.runtime.name, name);
        NameBinding<LocalProcess> binding = supervisor.lazyState().reservations.remove(address);
        if (binding != null) {
            Naming.release(supervisor.runtime, binding, supervisor);
        }
    }

    @Override
    public ActorRef launch(
            ActorFactory factory, SpawnOptions options, int restarts, @Nullable ExitStatus restartedAfter) {
        return launch(null, factory, options, restarts, restartedAfter);
    }

    public ActorRef launch(
            @Nullable ChildSlot slot,
            ActorFactory factory,
            SpawnOptions options,
            int restarts,
            @Nullable ExitStatus restartedAfter) {
        NodeRuntime runtime = supervisor.checkActive("spawn").runtime;
        LocalProcess child =
                Spawning.create(runtime, supervisor, supervisor, factory, options.withLinkToParent(true), true, slot);
        try {
            child.markRestarted(restarts, restartedAfter);
            // This is not a monitor, because the user's code shares the supervisor's context and could remove a
            // monitor.
            Watching.onExit(child, status -> sendNotice(supervisor, new Ended(child.self)));
            requireNonNull(child.startup).armTimeout();
        } finally {
            // Even if memory has run out, because a process that never runs would keep its name for ever.
            runtime.scheduler.submit(child, Runner.current());
        }
        return child.self;
    }

    @Override
    public boolean awaitStart(ActorRef child) {
        Startup startup = process(child).startup;
        if (startup == null) {
            return true;
        }

        if (!await(startup.wait, Nanos.FOREVER, supervisor.lazyState()::hasPendingExit)) {
            return false;
        }
        startup.throwIfFailed();
        return true;
    }

    @Override
    public boolean awaitExit(ActorRef child, long timeoutNanos) {
        LocalProcess process = process(child);
        Wait wait = new Wait(process.self, Wait.Kind.EXIT);
        Watching.onExit(process, wait::complete);
        return await(wait, timeoutNanos, () -> false);
    }

    @Override
    public boolean hasExited(ActorRef child) {
        return process(child).isDead();
    }

    @Override
    public boolean mayLogFailure(String what) {
        return supervisor.runtime.failures.admits(requireNonNullElse(supervisor.name(), "unnamed"), what, null);
    }

    private boolean await(Wait wait, long timeoutNanos, BooleanSupplier giveUp) {
        try {
            Deadlocks.beginWait(supervisor, wait);
            while (!wait.await(supervisor.runtime, timeoutNanos, giveUp)) {
                if (!Thread.interrupted()) {
                    return false;
                }
                // This throws after a kill, unless the children are already being stopped.
                supervisor.checkInCallback();
            }
            return true;
        } finally {
            Deadlocks.endWait(supervisor);
        }
    }

    @Override
    public void tellSelf(Object notice) {
        sendNotice(supervisor, notice);
    }

    @Override
    public boolean isSupervisor(ActorRef child) {
        return process(child).kind.supervises();
    }

    @Override
    public ExitReport exitReport(ActorRef child) {
        return exitReport(process(child));
    }

    public static ExitReport exitReport(LocalProcess process) {
        LazyProcessState state = process.lazyStateOrEmpty();
        long finished = process.handled() - (state.endedInHandler || process.currentEnvelope() != null ? 1 : 0);
        return new ExitReport(process.exitStatus(), process.startup == null, finished > 0, state.crashedOnCall);
    }

    public static void sendNotice(LocalProcess supervisor, Object notice) {
        // A notice does not count as a handled message.
        SystemMessage.Handler handler = (receiver, envelope) -> receiver.actor().onMessage(receiver.context, notice);
        MessageDelivery.force(supervisor, Lane.SYSTEM, SystemMessage.notice(notice, handler), null);
    }

    private static LocalProcess process(ActorRef child) {
        return requireNonNull(Ref.of(child).process());
    }
}
