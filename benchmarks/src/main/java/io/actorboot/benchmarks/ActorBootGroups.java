package io.actorboot.benchmarks;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.cluster.Group;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import java.util.List;

/** The publishing scenario on Actor Boot's groups. All settings are the defaults, except the routes. */
final class ActorBootGroups implements GroupWorker.Side {

    final ActorNode node;
    private final Group room;

    /** The node connects to the nodes with higher numbers, which must be running. */
    ActorBootGroups(int number, List<Integer> ports) {
        NetworkSpec spec = NetworkSpec.enabled("benchmark")
                .withAcceptor(Acceptor.onPort(ports.get(number)))
                .withRegistrar(new ActorBootRemote.NoRegistrar())
                .withMessages(RemoteWorker.Order.class);
        node = ActorNode.builder("n" + number).network(spec).start();
        for (int other = number + 1; other < ports.size(); other++) {
            node.network().addRoute(NodeRoute.matching("n" + other + "@.*").withPort(ports.get(other)));
            node.network().connect("n" + other);
        }
        room = node.cluster().group("room");
    }

    @Override
    public void addMembers(int count, DeliveryCounter counter) {
        for (int place = 0; place < count; place++) {
            Member member = new Member(counter, place);
            var unused = room.join(node.spawn(() -> member));
        }
    }

    @Override
    public void awaitMembers(int count) throws InterruptedException {
        while (room.members().size() < count) {
            Thread.sleep(100);
        }
    }

    @Override
    public void publish(GroupWorker.Rounds rounds) {
        node.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                room.publish(RemoteWorker.Order.numbered(0));
            }

            @Override
            public void onMessage(ActorContext ctx, Object id) {
                rounds.confirm((Long) id, room::publish);
            }
        });
    }

    private record Member(DeliveryCounter counter, int place) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object order) {
            if (counter.isNextDueAfter(place)) {
                ctx.sender().send(((RemoteWorker.Order) order).id());
            }
        }
    }
}
