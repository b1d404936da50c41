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

/** Keeps this node connected to those that it shows, since the page itself never dials. */
final class Rounds implements Actor {

    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final int MOST_LISTED = 200;

    /** A listed node that refuses may be somebody else's, and logs each try. */
    private static final Duration AFTER_A_REFUSAL = Duration.ofSeconds(30);

    private final List<String> named;
    private final Set<String> busy = new HashSet<>();
    private final Map<String, String> problems = new HashMap<>();

    /** With none named, it takes those that the registrar lists. */
    Rounds(List<String> named) {
        this.named = named;
    }

    @Override
    public void onStart(ActorContext ctx) {
        ctx.self().send(new Round());
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case Round next -> {
                Network network = ctx.node().network();
                List<String> wanted = named.isEmpty() ? listed(network) : named;
                problems.keySet().retainAll(wanted);
                wanted.stream()
                        .filter(node -> network.node(node).connection().isEmpty() && busy.add(node))
                        .forEach(node -> dial(ctx, node));
                ctx.sendAfter(PAUSE, ctx.self(), next);
            }
            case Failed(String node, String problem) -> {
                if (!problem.equals(problems.put(node, problem))) {
                    ctx.log().warn("{}", problem);
                }
                ctx.sendAfter(named.isEmpty() ? AFTER_A_REFUSAL : PAUSE, ctx.self(), new Free(node));
            }
            case Free(String node) -> busy.remove(node);
            default -> ctx.unhandled();
        }
    }

    private static List<String> listed(Network network) {
        try {
            return network.registrar().map(Registrar::nodes).orElse(List.of()).stream()
                    .limit(MOST_LISTED)
                    .toList();
        } catch (ActorException noNodeRuns) {
            return List.of(); // the page shows the cause
        }
    }

    private static void dial(ActorContext ctx, String node) {
        ActorRef self = ctx.self();
        Network network = ctx.node().network();
        Thread.startVirtualThread(() -> {
            try {
                network.connect(node);
                self.send(new Free(node));
            } catch (ActorException e) {
                self.send(new Failed(node, String.valueOf(e.getMessage())));
            }
        });
    }

    private record Round() {}

    private record Free(String node) {}

    private record Failed(String node, String problem) {}
}
