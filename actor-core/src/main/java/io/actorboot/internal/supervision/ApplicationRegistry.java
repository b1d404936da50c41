package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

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

/** The applications of a node. Its lock guards the books, and is never held while one starts or stops. */
public final class ApplicationRegistry implements Applications {

    private final ActorNode node;
    private final NodeSpi inside;
    private final Map<String, Loaded> loaded = new LinkedHashMap<>();

    private volatile @Nullable Runnable listener;

    public ApplicationRegistry(ActorNode node) {
        this.node = node;
        this.inside = NodeSpi.of(node);
    }

    /** Runs quick code, under no lock of this object's, after each change of an application's state. */
    public void onChange(Runnable code) {
        listener = code;
    }

    private void changed() {
        Runnable code = listener;
        if (code != null) {
            code.run();
        }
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
            loaded.put(spec.name(), new Loaded(spec));
        }
        changed();
    }

    private synchronized void checkFree(String name) {
        if (loaded.containsKey(name)) {
            throw new NameTakenException("an application called '" + name + "' is loaded already. Unload it first.");
        }
    }

    @Override
    public void unload(String name) {
        remove(name);
        changed();
    }

    private synchronized void remove(String name) {
        if (named(name).current() != null) {
            throw new ActorException("cannot unload application '" + name + "', which has processes. Stop it first.");
        }
        loaded.remove(name);
    }

    private synchronized Loaded named(String name) {
        Loaded application = loaded.get(requireNonNull(name, "name"));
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

    /** Starts an application for another node, whose environment goes under the application's own. */
    public void startFor(String otherNode, Map<String, Object> env, String name, @Nullable ApplicationMode mode) {
        startWithDependencies(name, mode, new Starter(otherNode, env));
    }

    private void startWithDependencies(String name, @Nullable ApplicationMode mode, @Nullable Starter starter) {
        SequencedSet<Loaded> order = new LinkedHashSet<>();
        synchronized (this) {
            plan(named(name), new ArrayList<>(), order);
        }
        order.forEach(application -> startOne(application, application == order.getLast() ? mode : null, starter));
    }

    private void plan(Loaded application, List<String> path, SequencedSet<Loaded> order) {
        String name = application.spec.name();
        if (path.contains(name)) {
            String cycle = String.join(" -> ", path.subList(path.indexOf(name), path.size()));
            throw new ActorException("applications depend on each other in a cycle: " + cycle + " -> " + name);
        }
        path.add(name);
        for (String needed : application.spec.dependsOn()) {
            Loaded dependency = loaded.get(needed);
            if (dependency == null) {
                throw new ActorException("application '" + name + "' depends on '" + needed
                        + "', which is not loaded. Loaded: " + loaded.keySet());
            }
            if (!order.contains(dependency)) {
                plan(dependency, path, order);
            }
        }
        path.removeLast();
        order.add(application);
    }

    private void startOne(Loaded application, @Nullable ApplicationMode mode, @Nullable Starter starter) {
        ApplicationSpec spec = starter == null ? application.spec : starter.addEnvTo(application.spec);
        String name = application.spec.name();
        Run run;
        boolean mine;
        synchronized (this) {
            Run current = application.current();
            mine = current == null;
            if (loaded.get(name) != application) {
                throw new ActorException("cannot start application '" + name + "', which has just been unloaded");
            }
            if (current != null && (mode != null || current.state() == ApplicationInfo.State.STOPPING)) {
                String doing =
                        current.state() == ApplicationInfo.State.STOPPING ? "is still stopping" : "is running already";
                throw new ActorException("cannot start application '" + name + "', which " + doing);
            }
            run = requireNonNullElseGet(
                    current,
                    () -> new Run(
                            new ApplicationActor(node, spec, requireNonNullElse(mode, spec.mode()), this::changed),
                            inside.time().now(),
                            Optional.ofNullable(starter).map(Starter::node)));
            application.run = run;
        }
        if (mine) {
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
            // The head's own part of the message would only say that it is a head.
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
        return inside.inspector()
                .currentProcess()
                .filter(process -> name.equals(process.application()))
                .isPresent();
    }

    @Override
    public void stop(String name) {
        stop(name, head -> node.exit(head, ExitStatus.SHUTDOWN));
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
        ActorRef head = run == null ? null : run.awaitHead();
        if (run == null || head == null) {
            return;
        }
        run.stopAsked = true;
        changed();
        boolean fromWithin = isCallerIn(name);
        // From outside every process: the head would trap the signal of one of its members.
        inside.execute(() -> how.accept(head));
        if (!fromWithin) {
            node.whenExited(head).join();
        }
    }

    @Override
    public synchronized Optional<ApplicationInfo> info(String name) {
        return Optional.ofNullable(loaded.get(name)).map(Loaded::info);
    }

    @Override
    public synchronized List<ApplicationInfo> list() {
        return loaded.values().stream().map(Loaded::info).toList();
    }

    private static final class Loaded {

        final ApplicationSpec spec;

        /** The latest. */
        @Nullable
        Run run;

        Loaded(ApplicationSpec spec) {
            this.spec = spec;
        }

        /** The run that is not over. */
        @Nullable
        Run current() {
            return run == null || run.exit().isPresent() ? null : run;
        }

        ApplicationInfo info() {
            Optional<ExitStatus> exit = run == null ? Optional.empty() : run.exit();
            if (run == null || exit.isPresent()) {
                return new Snapshot(
                        spec,
                        ApplicationInfo.State.LOADED,
                        spec.mode(),
                        Optional.empty(),
                        Optional.empty(),
                        Map.of(),
                        exit);
            }
            return new Snapshot(
                    spec,
                    run.state(),
                    run.actor.mode,
                    Optional.of(run.startedAt),
                    run.startedBy,
                    run.actor.members(),
                    exit);
        }
    }

    private final class Run {

        final ApplicationActor actor;
        final Instant startedAt;
        final Optional<String> startedBy;

        /** Completes with the failure, if there is one. */
        final CompletableFuture<@Nullable SpawnException> started = inside.newFuture();

        volatile boolean stopAsked;

        Run(ApplicationActor actor, Instant startedAt, Optional<String> startedBy) {
            this.startedBy = startedBy;
            this.actor = actor;
            this.startedAt = startedAt;
        }

        ApplicationInfo.State state() {
            return stopAsked ? ApplicationInfo.State.STOPPING : actor.state();
        }

        Optional<ExitStatus> exit() {
            ActorRef head = actor.head.getNow(null);
            if (head == null) {
                return Optional.ofNullable(started.getNow(null)).map(ExitStatus::failure);
            }
            return inside.inspector().exitStatus(head);
        }

        void awaitStart() {
            SpawnException failure = started.join();
            if (failure != null) {
                throw new SpawnException(String.valueOf(failure.getMessage()), failure.getCause());
            }
        }

        /** Null if the head could not even begin. */
        @Nullable
        ActorRef awaitHead() {
            started.runAfterEither(actor.head, () -> {}).join();
            return actor.head.getNow(null);
        }
    }

    private record Starter(String node, Map<String, Object> env) {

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
