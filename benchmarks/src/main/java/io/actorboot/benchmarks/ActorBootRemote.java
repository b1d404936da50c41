package io.actorboot.benchmarks;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.SpawnOptions;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Registrar;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

/** The remote scenarios on Actor Boot. All settings are the defaults, except the route to the other node. */
final class ActorBootRemote implements RemoteWorker.Side {

    private static final String COOKIE = "benchmark";

    private final ActorNode node;
    private final ActorRef server;

    ActorBootRemote(boolean serves, int port) {
        NetworkSpec spec = serves
                ? NetworkSpec.enabled(COOKIE)
                        .withAcceptor(Acceptor.onPort(port))
                        .withRegistrar(new NoRegistrar())
                : NetworkSpec.hidden(COOKIE)
                        .withRoute(NodeRoute.matching("server@.*").withPort(port));
        node = ActorNode.builder(serves ? "server" : "client")
                .network(spec.withMessages(RemoteWorker.Order.class))
                .start();
        server = serves ? node.spawn(Server::new, SpawnOptions.named("server")) : node.ref("server", "server");
    }

    @Override
    public Measurement flood(int orders) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        return Measurement.timed(
                orders, () -> node.spawn(() -> new Source(server, orders, done)), done, Measurement.sumBelow(orders));
    }

    @Override
    public Measurement call(int calls) throws Exception {
        return call(node, calls, n -> server);
    }

    static Measurement call(ActorNode node, int calls, IntFunction<ActorRef> target) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        ActorRef caller = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object go) {
                long sum = 0;
                for (int n = 0; n < calls; n++) {
                    sum += target.apply(n)
                            .call(RemoteWorker.Order.numbered(n), RemoteWorker.Order.class)
                            .id();
                }
                done.complete(sum);
                ctx.stop();
            }
        });
        return Measurement.timed(calls, () -> caller.send("go"), done, Measurement.sumBelow(calls));
    }

    static final class NoRegistrar implements Registrar {

        @Override
        public Cancellable register(String name, List<Endpoint> endpoints) {
            return () -> true;
        }

        @Override
        public List<Endpoint> resolve(String name) {
            return List.of();
        }

        @Override
        public List<String> nodes() {
            return List.of();
        }
    }

    private static final class Server implements Actor {

        private long sum;
        private long count;

        @Override
        public void onMessage(ActorContext ctx, Object order) {
            sum += ((RemoteWorker.Order) order).id();
            if (++count % RemoteBenchmarks.BATCH == 0) {
                ctx.sender().send(sum);
                sum = 0;
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object order) {
            return order;
        }
    }

    private static final class Source implements Actor {

        private final ActorRef server;
        private final FloodWindow credit;

        Source(ActorRef server, int orders, CompletableFuture<Long> done) {
            this.server = server;
            this.credit = new FloodWindow(orders, done);
        }

        @Override
        public void onStart(ActorContext ctx) {
            credit.sendWhatMayGo(server::send);
        }

        @Override
        public void onMessage(ActorContext ctx, Object sum) {
            if (credit.acknowledge((Long) sum)) {
                ctx.stop();
            }
            credit.sendWhatMayGo(server::send);
        }
    }
}
