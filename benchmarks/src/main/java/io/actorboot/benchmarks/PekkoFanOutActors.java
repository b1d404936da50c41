package io.actorboot.benchmarks;

import java.util.Arrays;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.UntypedAbstractActor;

/** Pekko's actors for the scenarios in which one actor passes messages to many children. */
final class PekkoFanOutActors {

    private PekkoFanOutActors() {}

    /** It sends to an array of its own children, which is quicker than Pekko's event stream or topic. */
    static final class Publisher extends UntypedAbstractActor {

        private final DeliveryCounter deliveries;
        private ActorRef[] subscribers = {};

        Publisher(DeliveryCounter deliveries) {
            this.deliveries = deliveries;
        }

        @Override
        public void onReceive(Object message) {
            ActorRef self = getSelf();
            if (message instanceof ActorRef[] all) {
                Arrays.setAll(
                        all,
                        place -> getContext()
                                .actorOf(Props.create(Listener.class, () -> new Listener(deliveries, place))));
                subscribers = all;
                getSender().tell(all, self);
                return;
            }
            for (ActorRef subscriber : subscribers) {
                subscriber.tell(message, self);
            }
        }
    }

    static final class Listener extends UntypedAbstractActor {

        private final DeliveryCounter deliveries;
        private final int place;

        Listener(DeliveryCounter deliveries, int place) {
            this.deliveries = deliveries;
            this.place = place;
        }

        @Override
        public void onReceive(Object event) {
            if (deliveries.isNextDueAfter(place)) {
                getSender().tell(event, getSelf());
            }
        }
    }

    /**
     * Starts a child for each key. It has no idle time-out, and does not hand messages over from one child to the next.
     */
    static final class Region extends UntypedAbstractActor {

        private final Props entity;

        Region(Countdown stopped) {
            this.entity = Props.create(Entity.class, () -> new Entity(stopped));
        }

        @Override
        public void onReceive(Object number) {
            String key = "key-" + number;
            getContext()
                    .findChild(key)
                    .orElseGet(() -> getContext().actorOf(entity, key))
                    .forward(number, getContext());
        }
    }

    static final class Entity extends UntypedAbstractActor {

        private final Countdown stopped;

        Entity(Countdown stopped) {
            this.stopped = stopped;
        }

        @Override
        public void onReceive(Object number) {
            getSender().tell(number, getSelf());
        }

        @Override
        public void postStop() {
            stopped.report();
        }
    }
}
