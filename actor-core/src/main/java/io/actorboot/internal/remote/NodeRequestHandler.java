package io.actorboot.internal.remote;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ProcessSignal;
import io.actorboot.remote.Flag;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.spi.transport.ApplicationSnapshot;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Carries out the requests of other nodes, after checking that they are allowed. Safe on any thread. */
final class NodeRequestHandler {

    final AllowList spawns = new AllowList("factory", "actor.network.allow-spawn");
    final AllowList starts = new AllowList("application", "actor.network.allow-application-start");

    private final ActorNode node;

    private final ApplicationStarter starter;
    private final ConcurrentMap<String, Service> services = new ConcurrentHashMap<>();

    NodeRequestHandler(ActorNode node, ApplicationStarter starter) {
        this.node = node;
        this.starter = starter;
    }

    void serve(String name, Flag flag, UnaryOperator<Object> answer) {
        services.put(name, new Service(flag, answer));
    }

    @Nullable
    Object run(Session session, @Nullable ActorRef from, NodeRequest request) {
        return switch (request) {
            case NodeRequest.Signal(ActorRef target, ProcessSignal signal, boolean tree) -> {
                require(session, Flag.MANAGEMENT);
                requireLocal(target);
                yield tree ? node.signalTree(target, signal) : node.signal(target, signal) ? 1 : 0;
            }
            case NodeRequest.Inspect(ActorRef target, List<String> keys) -> {
                require(session, Flag.INSPECTION);
                yield node.inspect(requireLocal(target), keys.toArray(String[]::new));
            }
            case NodeRequest.Spawn spawn -> {
                require(session, Flag.SPAWN);
                spawns.check(spawn.factory(), session.name());
                yield RemoteSpawns.serve(session.runtime, session.name(), from, spawn);
            }
            case NodeRequest.StartApplication start -> {
                require(session, Flag.APPLICATION_START);
                starts.check(start.name(), session.name());
                starter.startFor(session.name(), start.env(), start.name(), start.mode());
                yield null;
            }
            case NodeRequest.DescribeApplication(String name) ->
                node.applications().info(name).map(this::snapshotOf).orElse(null);
            case NodeRequest.Service(String name, Object argument) -> {
                Service service = services.get(name);
                if (service == null) {
                    throw new NotAllowedException("it does not offer that.");
                }
                require(session, service.flag());
                yield service.answer().apply(argument);
            }
            default -> throw new IllegalArgumentException("that must be sent, not called");
        };
    }

    private static void require(Session session, Flag flag) {
        if (!session.accepts(flag)) {
            throw session.lacks(flag).toException("");
        }
    }

    /** Refuses a target on another node. Otherwise a peer could act on a third node with this node's rights. */
    private ActorRef requireLocal(ActorRef target) {
        if (!target.address().node().equals(node.name())) {
            throw new NotAllowedException("that is on another node.");
        }
        return target;
    }

    private ApplicationSnapshot snapshotOf(ApplicationInfo info) {
        ApplicationSpec spec = info.spec();
        Map<String, ActorRef> roles = new LinkedHashMap<>();
        spec.roles().forEach((role, name) -> roles.put(role, node.ref(name)));
        return new ApplicationSnapshot(
                spec.name(),
                info.state(),
                info.mode(),
                spec.version(),
                spec.tags(),
                spec.weight(),
                roles,
                info.members(),
                info.startedAt(),
                info.startedBy());
    }

    private record Service(Flag flag, UnaryOperator<Object> answer) {}
}
