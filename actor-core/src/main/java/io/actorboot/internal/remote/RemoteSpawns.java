package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Environment;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.InheritedSettings;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Spawning;
import io.actorboot.internal.process.Startup;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.NodeRequest;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Both sides of a spawn on another node: the node that asks for it, and the node that serves it. */
final class RemoteSpawns {

    private static final Duration LONGEST_START = Duration.ofSeconds(15);

    private RemoteSpawns() {}

    /** Asks another node for a spawn. If this runs in a callback, that callback's process becomes the parent. */
    static ActorRef ask(RemoteNodeHandle node, String factory, SpawnOptions given) {
        NodeRuntime runtime = node.network().runtime;
        LocalProcess parent = LocalProcess.runningOn(Runner.current());
        Duration timeout = given.startTimeout().orElse(Duration.ZERO);
        if (timeout.compareTo(LONGEST_START) > 0) {
            throw new IllegalArgumentException(
                    "the start time-out of a spawn on another node is at most 15 s, but is " + Formatting.of(timeout));
        }
        if (parent == null && (given.linkToParent() || given.linkToChild())) {
            throw new IllegalArgumentException(
                    "a process spawned from outside has no parent to link with. Spawn it in an actor's callback.");
        }
        if (given.sendPriority() != MessagePriority.NORMAL
                || given.compression().isPresent()) {
            requireRevisionOne(node);
        }
        InheritedSettings inherited = parent == null ? requireNonNull(runtime.settings.get()) : parent.settings();
        NodeRequest.Spawn request = new NodeRequest.Spawn(
                Checks.name(factory, "factory name"),
                inherit(given, inherited, node.network().sharesEnv()),
                inherited.group() == null ? null : inherited.group().application());
        Supplier<ActorRef> spawn = () -> (ActorRef) requireNonNull(node.ask(request, LONGEST_START));
        ActorRef child = runtime.hooks == null
                ? spawn.get()
                : runtime.hooks.spawnOn(node.name(), parent, request.factory(), request.options(), spawn);
        if (parent != null && given.linkToChild()) {
            runtime.reportToTest(Tap.Kind.LINK, parent, child, child);
            link(parent, child);
        }
        return child;
    }

    /** An older node would ignore the options that it does not know. */
    private static void requireRevisionOne(RemoteNodeHandle node) {
        Session session = node.network().sessions.to(node.name());
        session.awaitConnected();
        if (!session.hasRevisionOne()) {
            throw session.lacksFeature("a send priority or a compression in SpawnOptions")
                    .toException("could not spawn: ");
        }
    }

    private static SpawnOptions inherit(SpawnOptions given, InheritedSettings inherited, boolean withEnv) {
        SpawnOptions options = given;
        if (given.logLevel().isEmpty() && inherited.logLevel() != null) {
            options = options.withLogLevel(inherited.logLevel());
        }
        Map<String, Object> env = withEnv ? Environment.overlay(inherited.env(), given.env()) : Map.of();
        for (Map.Entry<String, Object> entry : env.entrySet()) {
            options = options.withEnv(entry.getKey(), entry.getValue());
        }
        return options;
    }

    /** If the target has ended already, the watcher still gets the exit signal, as it would on one node. */
    private static void link(LocalProcess watcher, ActorRef target) {
        try {
            RemoteWatching.add(watcher, target, true, Lane.URGENT);
        } catch (ActorException e) {
            ExitStatus status = e instanceof NoSuchActorException gone
                    ? gone.exitStatus().orElseGet(() -> ExitStatus.failure("it ended before the link was made"))
                    : ExitStatus.of(ExitStatus.Kind.NO_CONNECTION, String.valueOf(e.getMessage()), null);
            Exits.sendSignal(watcher, new Exit(target, status), Exits.Origin.ofExternal(target, watcher));
        }
    }

    /** Spawns for another node, and blocks until the child has started. */
    static ActorRef serve(NodeRuntime runtime, String node, @Nullable ActorRef parent, NodeRequest.Spawn request) {
        ActorFactory factory = Spawning.factory(runtime, request.factory());
        SpawnOptions options = Spawning.withFactoryDefaults(factory, request.options());
        Duration timeout = options.startTimeout().orElse(Startup.DEFAULT_TIMEOUT);
        SpawnOptions limited = options.withStartTimeout(timeout.compareTo(LONGEST_START) > 0 ? LONGEST_START : timeout);
        SpawnOptions unlinked = limited.withLinkToParent(false).withLinkToChild(false);
        LocalProcess child = Spawning.create(runtime, null, null, factory, unlinked, false, null);
        child.attachment(Origin.class, () -> new Origin(node));
        child.setExternalParent(parent);
        String application = request.application();
        if (application != null) {
            child.changeSettings(before -> before.asApplicationMember(application, child));
        }
        if (options.linkToParent() && parent instanceof RemoteRef) {
            link(child, parent);
        }
        return Spawning.launch(child, null, null);
    }

    static boolean wasSpawnedBy(LocalProcess process, String node) {
        return new Origin(node).equals(process.attachment(Origin.class));
    }

    /** The node that has asked for a process. */
    private record Origin(String node) {}
}
