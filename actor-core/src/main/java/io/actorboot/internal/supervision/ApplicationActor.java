package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.StartChild;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * The root process of one run of an application. It is the parent of the application's members, and it ends when the
 * application stops.
 */
public final class ApplicationActor extends SupervisorBase {

    private static final Duration MAX_START_TIMEOUT = Duration.ofSeconds(15);

    final ApplicationMode mode;

    /** Completes with the pid of this actor's process when the process begins to start. */
    final CompletableFuture<ActorRef> pid = new CompletableFuture<>();

    private final ApplicationSpec spec;
    private final ActorNode node;
    private final Runnable onStateChange;
    private final Map<ActorRef, String> members = Collections.synchronizedMap(new LinkedHashMap<>());
    private volatile ApplicationInfo.State state = ApplicationInfo.State.LOADED;

    private @Nullable Stopper stopper;

    ApplicationActor(ActorNode node, ApplicationSpec spec, ApplicationMode mode, Runnable onStateChange) {
        super("Application", ApplicationSpec.class);
        this.onStateChange = onStateChange;
        this.node = node;
        this.spec = spec;
        this.mode = mode;
    }

    public static void checkStartTimeout(SpawnOptions options, String which) {
        Duration timeout = options.startTimeout().orElse(MAX_START_TIMEOUT);
        if (timeout.compareTo(MAX_START_TIMEOUT) > 0) {
            throw new IllegalArgumentException(
                    which + " has a start time-out of " + Formatting.of(timeout) + ". A member's is at most 15 s.");
        }
    }

    /** The application's state. It has a meaning only while this actor's process is alive. */
    ApplicationInfo.State state() {
        return state;
    }

    Map<String, ActorRef> members() {
        Map<String, ActorRef> byName = new LinkedHashMap<>();
        members.forEach((member, name) ->
                NodeInspector.of(node).process(member.address()).ifPresent(alive -> byName.put(name, member)));
        return Collections.unmodifiableMap(byName);
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {
        ctx.trapExits(true); // traps only the exit signals of its children
        ProcessSpi.of(ctx).headApplication(spec.name(), spec.env());
        stopper = new Stopper(ctx, "Application '" + spec.name() + "'");
        pid.complete(ctx.self());
        for (ChildSpec member : spec.members()) {
            if (!start(ctx, member)) {
                throw new CancellationException("it was stopped as it started");
            }
        }
        spec.callbacks().onStart(node, mode);
        state = ApplicationInfo.State.RUNNING;
        onStateChange.run();
        var unused = node.whenExited(ctx.self()).thenRun(onStateChange);
    }

    /** Returns false if the application has been told to stop. */
    private boolean start(ActorContext ctx, ChildSpec member) {
        Supervision supervision = Supervision.of(ctx);
        ActorFactory factory = ChildSet.factoryOf(member, supervision);
        ActorRef process = supervision.launch(factory, optionsOf(member, factory), 0, null);
        members.put(process, member.name());
        try {
            return supervision.awaitStart(process);
        } catch (SpawnException e) {
            members.remove(process); // a member that never ran must not stop the application
            throw e;
        }
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        if (!(request instanceof StartChild(String name))) {
            return super.onCall(ctx, request);
        }
        ChildSpec member = spec.members().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new CallRejectedException(
                        "the application '" + spec.name() + "' has no member called '" + name + "'"));
        try {
            return start(ctx, member);
        } catch (SpawnException | NameTakenException e) {
            ProcessSpi.of(ctx).reject(e);
            return null;
        }
    }

    @Override
    public Map<String, String> settings() {
        return new TreeMap<>(Map.of("mode", mode.name(), "stopTimeout", Formatting.of(spec.stopTimeout())));
    }

    private SpawnOptions optionsOf(ChildSpec member, ActorFactory factory) {
        SpawnOptions given = member.options().withName(member.name());
        SpawnOptions options = factory instanceof ComponentFactory component ? component.complete(given) : given;
        checkStartTimeout(options, "the member '" + member.name() + "'");
        return options.startTimeout().isPresent() ? options : options.withStartTimeout(MAX_START_TIMEOUT);
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        if (message instanceof Supervision.Ended(ActorRef member)) {
            if (members.containsKey(member)) {
                onMemberEnded(ctx, member);
            }
        } else if (!(message instanceof Supervision.Started)) {
            ctx.unhandled();
        }
    }

    private void onMemberEnded(ActorContext ctx, ActorRef process) {
        String member = requireNonNull(members.remove(process));
        ExitStatus status = Supervision.of(ctx).exitReport(process).status();
        boolean stops = switch (mode) {
            case TEMPORARY -> members.isEmpty();
            case TRANSIENT -> members.isEmpty() || !status.isNormal();
            case PERMANENT -> true;
        };
        if (stops) {
            NodeSpi.of(node)
                    .logger("io.actorboot.Application")
                    .atLevel(status.isNormal() && mode != ApplicationMode.PERMANENT ? Level.INFO : Level.ERROR)
                    .log(
                            "Application '{}' ({}) stops, because its member '{}' has ended with {}",
                            spec.name(),
                            mode,
                            member,
                            status);
            ctx.stop(status);
        }
    }

    @Override
    public void stopChildren(boolean killed) {
        state = ApplicationInfo.State.STOPPING;
        onStateChange.run();
        Stopper own = stopper;
        if (own == null) {
            return;
        }
        long deadline = own.deadlineAfter(spec.stopTimeout());
        Consumer<List<ActorRef>> stop = killed ? own::kill : processes -> own.stop(processes, deadline);
        List.copyOf(members.keySet()).reversed().forEach(member -> stop.accept(List.of(member)));
        for (List<ActorRef> rest = descendants(); !rest.isEmpty(); rest = descendants()) {
            stop.accept(rest);
        }
    }

    /** Finds the application's remaining processes. A process that was not linked to its parent outlives the parent. */
    private List<ActorRef> descendants() {
        List<ActorRef> found = new ArrayList<>();
        NodeInspector.of(node).forEachProcess(process -> {
            if (spec.name().equals(process.application()) && !process.ref().equals(pid.join())) {
                found.add(process.ref());
            }
        });
        return found;
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
        spec.callbacks().onStop(node, status);
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        return Map.of(
                "application",
                spec.name(),
                "mode",
                mode.name(),
                "members",
                members().keySet().toString());
    }
}
