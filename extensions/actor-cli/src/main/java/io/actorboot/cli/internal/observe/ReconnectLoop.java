package io.actorboot.cli.internal.observe;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.remote.Network;
import io.actorboot.remote.Registrar;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keeps the observer's node connected to the nodes that it shows, because the page itself never opens a connection. */
final class ReconnectLoop implements Actor {

    private static final Duration INTERVAL = Duration.ofSeconds(1);
    private static final int MAX_LISTED_NODES = 200;

    /**
     * The delay is long because a listed node that refuses the connection may belong to someone else, and logs each
     * attempt.
     */
    private static final Duration LISTED_NODE_RETRY_DELAY = Duration.ofSeconds(30);

    private final List<String> named;
    private final Set<String> attemptsInProgress = new HashSet<>();
    private final Map<String, String> lastProblems = new HashMap<>();

    /** If {@code named} is empty, the actor connects to the nodes that the registrar lists. */
    ReconnectLoop(List<String> named) {
        this.named = named;
    }

    @Override
    public void onStart(ActorContext ctx) {
        ctx.self().send(new Tick());
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case Tick next -> {
                Network network = ctx.node().network();
                List<String> wanted = named.isEmpty() ? listed(network) : named;
                lastProblems.keySet().retainAll(wanted);
                wanted.stream()
                        .filter(node -> network.node(node).connection().isEmpty() && attemptsInProgress.add(node))
                        .forEach(node -> dial(ctx, node));
                ctx.sendAfter(INTERVAL, ctx.self(), next);
            }
            case AttemptFailed(String node, String problem) -> {
                if (!problem.equals(lastProblems.put(node, problem))) {
                    ctx.log().warn("{}", problem);
                }
                ctx.sendAfter(
                        named.isEmpty() ? LISTED_NODE_RETRY_DELAY : INTERVAL, ctx.self(), new AttemptFinished(node));
            }
            case AttemptFinished(String node) -> attemptsInProgress.remove(node);
            default -> ctx.unhandled();
        }
    }

    private static List<String> listed(Network network) {
        try {
            return network.registrar().map(Registrar::nodes).orElse(List.of()).stream()
                    .limit(MAX_LISTED_NODES)
                    .toList();
        } catch (ActorException registrarUnavailable) {
            return List.of(); // The page shows the cause.
        }
    }

    private static void dial(ActorContext ctx, String node) {
        ActorRef self = ctx.self();
        Network network = ctx.node().network();
        Thread.startVirtualThread(() -> {
            try {
                network.connect(node);
                self.send(new AttemptFinished(node));
            } catch (ActorException e) {
                self.send(new AttemptFailed(node, String.valueOf(e.getMessage())));
            }
        });
    }

    private record Tick() {}

    private record AttemptFinished(String node) {}

    private record AttemptFailed(String node, String problem) {}
}
