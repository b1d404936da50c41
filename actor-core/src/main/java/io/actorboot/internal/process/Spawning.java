package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.internal.spi.SupervisingActor;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.testing.Tap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Creates processes.
 *
 * <p>A spawn has two halves. {@link #create} makes the process, gives it its name and its link to its parent, and adds
 * it to the node's table. Messages can arrive from then on, but the process does not run, because a new mailbox is
 * marked as scheduled. {@link #launch} then submits the process, and blocks until its {@link Startup} has succeeded or
 * failed. An actor without {@code onStart} needs no first turn, so its spawn does not block.
 *
 * <p>Usually the spawner's thread calls the factory. A factory is user code and may block, which must not hold up a
 * supervisor or a sender. So the child of a supervisor or a router makes its own actor, in its first turn.
 */
public final class Spawning {

    private Spawning() {}

    public static ActorFactory factory(NodeRuntime runtime, String name) {
        ActorFactory factory = runtime.factories.get(requireNonNull(name, "factoryName"));
        if (factory == null) {
            String registered = "Registered: " + new TreeSet<>(runtime.factories.keySet());
            throw new SpawnException("could not start '" + name + "': no factory has that name. " + registered, null);
        }
        return factory;
    }

    public static ActorRef spawn(
            NodeRuntime runtime, @Nullable LocalProcess parent, ActorFactory factory, SpawnOptions options) {
        LocalProcess caller = parent != null ? parent : LocalProcess.runningOn(Runner.current());
        LocalProcess process = create(runtime, caller, parent, factory, options, false, null);
        if (parent != null && options.linkToChild()) {
            runtime.reportToTest(Tap.Kind.LINK, parent, process.self, process.self);
            try {
                Watching.add(parent, process.self, true, Lane.URGENT);
            } catch (OutOfMemoryError e) {
                process.abortCreation();
                throw e;
            }
        }
        return launch(process, caller, parent);
    }

    /** Schedules a new process, and waits until it has started. */
    public static ActorRef launch(LocalProcess process, @Nullable LocalProcess caller, @Nullable LocalProcess parent) {
        NodeRuntime runtime = process.runtime;
        Startup startup = process.startup;
        if (startup == null) {
            if (!process.mailbox.goIdle()) {
                runtime.scheduler.submit(process, Runner.current());
            }
            runtime.interleave();
            return process.self;
        }
        try {
            try {
                Deadlocks.beginWait(caller, startup.wait);
            } finally {
                runtime.scheduler.submit(process, null); // even if memory has run out
            }
            await(process, startup);
        } catch (SpawnException e) {
            if (parent != null) {
                Watching.remove(parent, process.self, true);
            }
            throw e;
        } finally {
            Deadlocks.endWait(caller);
        }
        return process.self;
    }

    private static void await(LocalProcess process, Startup startup) {
        boolean inTime = startup.wait.await(process.runtime, startup.timeoutNanos(), () -> false);
        if (!inTime && !Thread.currentThread().isInterrupted()) {
            startup.timeOut();
            startup.wait.await(process.runtime, Nanos.FOREVER, () -> false); // a killed process is always released
        }
        if (!startup.wait.isDone()) {
            Exits.kill(process, Exits.killed("its spawner was interrupted"), false);
            throw new SpawnException(
                    "could not start " + process + ": the spawning thread was interrupted", new InterruptedException());
        }
        startup.throwIfFailed();
    }

    /** Makes a process, with its name and its link, and adds it to the table. The caller must schedule it. */
    public static LocalProcess create(
            NodeRuntime runtime,
            @Nullable LocalProcess caller,
            @Nullable LocalProcess parent,
            ActorFactory factory,
            SpawnOptions requested,
            boolean supervised,
            @Nullable ChildSlot slot) {
        admit(runtime, caller, parent, requested);
        SpawnOptions options = withFactoryDefaults(requireNonNull(factory, "factory"), requested);
        // A factory that blocks must not hold up a supervisor. The runtime's own factories are quick.
        boolean makesOwnActor = supervised && !runtime.extensions.isBuiltIn(factory);
        Actor actor = makesOwnActor ? null : newActor(runtime, parent, factory, options);
        LocalProcess process = new LocalProcess(runtime, actor, options, parent, slot, supervised);
        try {
            if (process.kind.routes()) {
                process.lazyState().router =
                        runtime.extensions.newRouter(process, (RoutingActor) requireNonNull(actor));
            }
            if (process.phase() == LocalProcess.Phase.STARTING) {
                process.startup = new Startup(process, supervised ? parent : null, makesOwnActor ? factory : null);
            }
            register(process, parent, supervised);
        } catch (OutOfMemoryError e) {
            process.abortCreation();
            throw e;
        }
        return process;
    }

    private static void register(LocalProcess process, @Nullable LocalProcess parent, boolean supervised) {
        NodeRuntime runtime = process.runtime;
        SpawnOptions options = process.options;
        if (options.name().isPresent()) {
            Naming.register(process, options.name().get(), supervised ? parent : null);
        }
        if (process.kind != ActorKind.NOT_MADE_YET) {
            ProcessMetrics.spawned(process);
        }
        if (process.kind.routes()) {
            runtime.routers.add(process);
        }
        runtime.processes.add(process);
        LocalProcess linked = options.linkToParent() ? parent : null;
        // Read the flag after the add. A closing node sets the flag and then sweeps the table, so either the sweep or
        // this code kills the process.
        if (runtime.isKilling() || (linked != null && !Watching.add(process, linked.self, true, Lane.URGENT))) {
            Exits.kill(process, Exits.killed("its parent or node was ending"), false);
        }
    }

    /**
     * Makes a process for a child slot. The process makes its own actor, so this runs no user code and never throws.
     */
    public static LocalProcess createIn(
            ChildSlot slot, LocalProcess parent, ActorFactory factory, SpawnOptions options) {
        NodeRuntime runtime = parent.runtime;
        LocalProcess process = new LocalProcess(runtime, null, options, parent, slot, true);
        process.startup = new Startup(process, null, factory);
        runtime.processes.add(process);
        if (runtime.isKilling()) { // as in create()
            Exits.kill(process, Exits.killed("its node was ending"), false);
        }
        return process;
    }

    public static SpawnOptions withFactoryDefaults(ActorFactory factory, SpawnOptions options) {
        return factory instanceof ComponentFactory component ? component.complete(options) : options;
    }

    private static void admit(
            NodeRuntime runtime, @Nullable LocalProcess caller, @Nullable LocalProcess parent, SpawnOptions options) {
        requireNonNull(options, "options");
        if (caller != null) {
            caller.checkNotStopping("spawn");
        }
        if (parent == null && (options.linkToParent() || options.linkToChild())) {
            throw new IllegalArgumentException(
                    "a process spawned by the node has no parent to link with. Spawn it through an ActorContext.");
        }
        if (runtime.refusesSender(caller) || runtime.isKilling()) {
            throw new SpawnException("could not start " + label(options) + ": the node is closing", null);
        }
    }

    private static Actor newActor(
            NodeRuntime runtime, @Nullable LocalProcess parent, ActorFactory factory, SpawnOptions options) {
        try {
            return make(runtime, parent, factory, options);
        } catch (Throwable e) {
            if (parent == null && runtime.scheduler.ownsCurrentThread()) {
                // A test would otherwise never learn that a spawn by the runtime, such as a cron job's, has failed.
                runtime.reportToTest(Tap.Kind.CRASH, null, null, e);
            }
            String label = label(options);
            if (runtime.failures.admits(Formatting.of(factory.getClass()), "could not be made", e.getClass())) {
                runtime.log.failure("The factory of " + label + " failed", e);
            }
            throw new SpawnException("could not start " + label + ": its factory threw " + Formatting.of(e), e);
        }
    }

    static Actor make(NodeRuntime runtime, @Nullable LocalProcess parent, ActorFactory factory, SpawnOptions options)
            throws Exception {
        Actor actor = requireNonNull(factory.create(), "the factory returned null");
        if (actor instanceof SupervisingActor && options.mailboxCapacity() > 0) {
            throw new IllegalArgumentException(
                    "the own mailbox of a supervisor, pool or keyed actor must be unbounded, or it "
                            + "could miss a restart. Bound those of its children instead.");
        }
        if (runtime.hooks != null) {
            runtime.hooks.spawning(parent, actor, options);
        }
        return actor;
    }

    private static String label(SpawnOptions options) {
        return options.name().map(name -> "'" + name + "'").orElse("a process");
    }
}
