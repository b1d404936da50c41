package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.NodeSpi;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.Applications;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The applications of a node. This object's lock guards the registry's state, and is never held while an application
 * starts or stops.
 */
public final class ApplicationRegistry implements Applications {

    private final ActorNode node;
    private final NodeSpi spi;
    private final Map<String, LoadedApplication> loaded = new LinkedHashMap<>();

    private volatile Runnable listener = () -> {};

    public ApplicationRegistry(ActorNode node) {
        this.node = node;
        this.spi = NodeSpi.of(node);
    }

    /**
     * Sets a listener that runs after each change of an application's state. The listener must be quick, and runs
     * without this object's lock.
     */
    public void onChange(Runnable code) {
        listener = code;
    }

    @Override
    public void load(ApplicationSpec spec) {
        if (spec.members().isEmpty()) {
            throw new IllegalArgumentException(
                    "application '" + spec.name() + "' has no members. Add one with withMember.");
        }
        checkFree(spec.name());
        try {
            spec.callbacks().onLoad(node);
        } catch (Exception e) {
            throw new ActorException("could not load application '" + spec.name() + "': " + Formatting.of(e), e);
        }
        synchronized (this) {
            checkFree(spec.name());
            loaded.put(spec.name(), new LoadedApplication(spec));
        }
        listener.run();
    }

    private synchronized void checkFree(String name) {
        if (loaded.containsKey(name)) {
            throw new NameTakenException("an application called '" + name + "' is loaded already. Unload it first.");
        }
    }

    @Override
    public void unload(String name) {
        synchronized (this) {
            if (named(name).current() != null) {
                throw new ActorException(
                        "cannot unload application '" + name + "', which has processes. Stop it first.");
            }
            loaded.remove(name);
        }
        listener.run();
    }

    private synchronized LoadedApplication named(String name) {
        LoadedApplication application = loaded.get(requireNonNull(name, "name"));
        if (application == null) {
            throw new ActorException("no application called '" + name + "' is loaded. Loaded: " + loaded.keySet());
        }
        return application;
    }

    @Override
    public void start(String name) {
        startWithDependencies(name, null, null);
    }

    @Override
    public void start(String name, ApplicationMode mode) {
        startWithDependencies(name, requireNonNull(mode, "mode"), null);
    }

    /**
     * Starts an application at the request of another node. The application's own environment overrides the entries of
     * {@code env}.
     */
    public void startFor(String otherNode, Map<String, Object> env, String name, @Nullable ApplicationMode mode) {
        startWithDependencies(name, mode, new RemoteStart(otherNode, env));
    }

    private void startWithDependencies(String name, @Nullable ApplicationMode mode, @Nullable RemoteStart remoteStart) {
        SequencedSet<LoadedApplication> order = new LinkedHashSet<>();
        synchronized (this) {
            addInStartOrder(named(name), new ArrayList<>(), order);
        }
        order.forEach(application -> startOne(application, application == order.getLast() ? mode : null, remoteStart));
    }

    private void addInStartOrder(
            LoadedApplication application, List<String> path, SequencedSet<LoadedApplication> order) {
        String name = application.spec.name();
        if (path.contains(name)) {
            String cycle = String.join(" -> ", path.subList(path.indexOf(name), path.size()));
            throw new ActorException("applications depend on each other in a cycle: " + cycle + " -> " + name);
        }
        path.add(name);
        for (String needed : application.spec.dependsOn()) {
            LoadedApplication dependency = loaded.get(needed);
            if (dependency == null) {
                throw new ActorException("application '" + name + "' depends on '" + needed
                        + "', which is not loaded. Loaded: " + loaded.keySet());
            }
            if (!order.contains(dependency)) {
                addInStartOrder(dependency, path, order);
            }
        }
        path.removeLast();
        order.add(application);
    }

    private void startOne(
            LoadedApplication application, @Nullable ApplicationMode mode, @Nullable RemoteStart remoteStart) {
        ApplicationSpec spec = remoteStart == null ? application.spec : remoteStart.addEnvTo(application.spec);
        String name = application.spec.name();
        Run run;
        boolean isNewRun;
        synchronized (this) {
            Run current = application.current();
            isNewRun = current == null;
            if (loaded.get(name) != application) {
                throw new ActorException("cannot start application '" + name + "', which has just been unloaded");
            }
            boolean stopping = current != null && current.state() == ApplicationInfo.State.STOPPING;
            if (stopping || (current != null && mode != null)) {
                String doing = stopping ? "is still stopping" : "is running already";

                throw new ActorException("cannot start application '" + name + "', which " + doing);
            }
            run = current != null ? current : new Run(spec, requireNonNullElse(mode, spec.mode()), remoteStart);
            application.run = run;
        }
        if (isNewRun) {
            spawn(name, run);
        } else if (!isCallerIn(name)) {
            run.awaitStart();
        }
    }

    private void spawn(String name, Run run) {
        try {
            node.spawn(() -> run.actor);
            run.started.complete(null);
        } catch (RuntimeException e) {
            // Drop the start of the message, which only names the application's root process.
            String message = String.valueOf(e.getMessage());
            SpawnException failure = new SpawnException(
                    "could not start application '" + name + "'"
                            + message.substring(Math.max(0, message.indexOf(": "))),
                    e.getCause());
            run.started.complete(failure);
            throw failure;
        }
    }

    private boolean isCallerIn(String name) {
        return spi.inspector()
                .currentProcess()
                .filter(process -> name.equals(process.application()))
                .isPresent();
    }

    @Override
    public void stop(String name) {
        stop(name, pid -> node.exit(pid, ExitStatus.SHUTDOWN));
    }

    @Override
    public void stopNow(String name) {
        stop(name, node::kill);
    }

    private void stop(String name, Consumer<ActorRef> how) {
        Run run;
        synchronized (this) {
            run = named(name).current();
        }
        ActorRef pid = run == null ? null : run.awaitPid();
        if (run == null || pid == null) {
            return;
        }
        run.stopRequested = true;
        listener.run();
        boolean fromWithin = isCallerIn(name);
        // Send the signal from outside any process, because the root process would trap a signal from a member.
        spi.execute(() -> how.accept(pid));
        if (!fromWithin) {
            node.whenExited(pid).join();
        }
    }

    @Override
    public synchronized Optional<ApplicationInfo> info(String name) {
        return Optional.ofNullable(loaded.get(name)).map(LoadedApplication::info);
    }

    @Override
    public synchronized List<ApplicationInfo> list() {
        return loaded.values().stream().map(LoadedApplication::info).toList();
    }

    private static final class LoadedApplication {

        final ApplicationSpec spec;

        /** The latest run, which may have ended. */
        private @Nullable Run run;

        LoadedApplication(ApplicationSpec spec) {
            this.spec = spec;
        }

        /** Returns the latest run, or null if it has ended or there is none. */
        @Nullable
        Run current() {
            return run == null || run.exit().isPresent() ? null : run;
        }

        ApplicationInfo info() {
            Optional<ExitStatus> exit = Optional.ofNullable(run).flatMap(Run::exit);
            Optional<Run> active = exit.isPresent() ? Optional.empty() : Optional.ofNullable(run);
            return new Snapshot(
                    spec,
                    active.map(Run::state).orElse(ApplicationInfo.State.LOADED),
                    active.map(it -> it.actor.mode).orElse(spec.mode()),
                    active.map(it -> it.startedAt),
                    active.flatMap(it -> it.startedBy),
                    active.map(it -> it.actor.members()).orElse(Map.of()),
                    exit);
        }
    }

    private final class Run {

        final ApplicationActor actor;
        final Instant startedAt = spi.time().now();
        final Optional<String> startedBy;

        /** Completes when the start is over, with the failure or with null. */
        final CompletableFuture<@Nullable SpawnException> started = spi.newFuture();

        volatile boolean stopRequested;

        Run(ApplicationSpec spec, ApplicationMode mode, @Nullable RemoteStart remoteStart) {
            this.actor = new ApplicationActor(node, spec, mode, () -> listener.run());
            this.startedBy = Optional.ofNullable(remoteStart).map(RemoteStart::node);
        }

        ApplicationInfo.State state() {
            return stopRequested ? ApplicationInfo.State.STOPPING : actor.state();
        }

        Optional<ExitStatus> exit() {
            ActorRef pid = actor.pid.getNow(null);
            if (pid == null) {
                return Optional.ofNullable(started.getNow(null)).map(ExitStatus::failure);
            }
            return spi.inspector().exitStatus(pid);
        }

        void awaitStart() {
            SpawnException failure = started.join();
            if (failure != null) {
                throw new SpawnException(String.valueOf(failure.getMessage()), failure.getCause());
            }
        }

        /** Waits for the pid of the root process. Returns null if the process could not begin to start. */
        @Nullable
        ActorRef awaitPid() {
            started.runAfterEither(actor.pid, () -> {}).join();
            return actor.pid.getNow(null);
        }
    }

    private record RemoteStart(String node, Map<String, Object> env) {

        ApplicationSpec addEnvTo(ApplicationSpec spec) {
            ApplicationSpec merged = spec;
            for (Map.Entry<String, Object> entry : env.entrySet()) {
                if (spec.env().keySet().stream().noneMatch(entry.getKey()::equalsIgnoreCase)) {
                    merged = merged.withEnv(entry.getKey(), entry.getValue());
                }
            }
            return merged;
        }
    }

    private record Snapshot(
            ApplicationSpec spec,
            ApplicationInfo.State state,
            ApplicationMode mode,
            Optional<Instant> startedAt,
            Optional<String> startedBy,
            Map<String, ActorRef> members,
            Optional<ExitStatus> lastExit)
            implements ApplicationInfo {}
}
