package io.actorboot.benchmarks;

import com.typesafe.config.ConfigFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.UntypedAbstractActor;
import org.apache.pekko.cluster.pubsub.DistributedPubSub;
import org.apache.pekko.cluster.pubsub.DistributedPubSubMediator;
import org.apache.pekko.pattern.Patterns;

/** The publishing scenario on Pekko's distributed pub-sub, over Artery with a serializer written by hand. */
final class PekkoGroups implements GroupWorker.Side {

    private static final String TOPIC = "room";

    private final ActorSystem system;
    private final ActorRef mediator;

    /** The last node is the seed. */
    PekkoGroups(int number, List<Integer> ports, boolean tuned) {
        String settings = PekkoRemote.settings(tuned, ports.get(number)) + """
                pekko.actor.provider = cluster
                pekko.cluster.seed-nodes = ["pekko://benchmark@127.0.0.1:%d"]
                pekko.cluster.failure-detector.acceptable-heartbeat-pause = 60s
                """.formatted(ports.getLast());
        system = ActorSystem.create("benchmark", ConfigFactory.load(ConfigFactory.parseString(settings)));
        mediator = DistributedPubSub.get(system).mediator();
    }

    @Override
    public void addMembers(int count, DeliveryCounter counter) {
        IntStream.range(0, count)
                .mapToObj(place -> system.actorOf(Props.create(Member.class, () -> new Member(counter, place))))
                .map(member -> ask(new DistributedPubSubMediator.Subscribe(TOPIC, member)))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private CompletableFuture<Object> ask(Object request) {
        return Patterns.ask(mediator, request, Duration.ofMinutes(2)).toCompletableFuture();
    }

    /** The mediator counts one entry for each node that has subscribers. */
    @Override
    public void awaitMembers(int count) throws InterruptedException {
        while (!ask(DistributedPubSubMediator.getCountInstance()).join().equals(2)) {
            Thread.sleep(100);
        }
    }

    @Override
    public void publish(GroupWorker.Rounds rounds) {
        system.actorOf(Props.create(Source.class, () -> new Source(mediator, rounds)));
    }

    static final class Source extends UntypedAbstractActor {
        private final ActorRef mediator;
        private final GroupWorker.Rounds rounds;

        Source(ActorRef mediator, GroupWorker.Rounds rounds) {
            this.mediator = mediator;
            this.rounds = rounds;
        }

        @Override
        public void preStart() {
            publish(RemoteWorker.Order.numbered(0));
        }

        @Override
        public void onReceive(Object id) {
            rounds.confirm((Long) id, this::publish);
        }

        private void publish(RemoteWorker.Order order) {
            mediator.tell(new DistributedPubSubMediator.Publish(TOPIC, order), getSelf());
        }
    }

    static final class Member extends UntypedAbstractActor {
        private final DeliveryCounter counter;
        private final int place;

        Member(DeliveryCounter counter, int place) {
            this.counter = counter;
            this.place = place;
        }

        @Override
        public void onReceive(Object order) {
            if (counter.isNextDueAfter(place)) {
                getSender().tell(((RemoteWorker.Order) order).id(), ActorRef.noSender());
            }
        }
    }
}
