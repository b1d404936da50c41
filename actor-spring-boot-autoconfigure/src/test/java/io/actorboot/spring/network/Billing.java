package io.actorboot.spring.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.RemoteMessage;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.remote.Codec;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.util.ArrayList;
import java.util.List;
import reactor.core.publisher.Mono;

/** The components of the network's tests. */
final class Billing {

    private Billing() {}

    record Invoice(String customer, Money total) {}

    /** It has no constructor that a codec could do without. */
    static final class Money {
        final long cents;

        Money(long cents) {
            this.cents = cents;
        }
    }

    @RemoteMessage
    record OnlyScanned(String text) {}

    @ActorContract
    interface Ledger {
        Invoice book(String customer, long cents);

        Mono<Invoice> later();
    }

    @ActorComponent("ledger")
    static class LedgerActor implements Ledger {
        private TopicPublisher booked;

        @OnStart
        void start(ActorContext ctx) {
            booked = ctx.registerTopic("booked", TopicOptions.defaults().withBuffer(5));
        }

        @Override
        public Invoice book(String customer, long cents) {
            booked.publish(customer);
            return new Invoice(customer, new Money(cents));
        }

        @Override
        public Mono<Invoice> later() {
            return Mono.just(new Invoice("later", new Money(1)));
        }

        @OnCall
        Object echo(Object anything) {
            return anything;
        }
    }

    @ActorComponent(name = "sales-report", instances = Instances.ON_DEMAND)
    static class Report {
        @OnStart
        void start(ActorContext ctx) {
            ctx.env()
                    .get("cron.node")
                    .ifPresent(from -> ctx.node().ref("audit", from.toString()).send("cron ran"));
        }
    }

    @ActorComponent("audit")
    static class Audit {
        private final List<String> heard = new ArrayList<>();

        @OnEvent(topic = "booked", node = "${billing.node:billing}")
        void booked(String customer) {
            heard.add("booked " + customer);
        }

        @OnMessage
        void note(String text) {
            heard.add(text);
        }

        @OnCall
        List<String> heard(Integer any) {
            return List.copyOf(heard);
        }
    }

    static class MoneyCodec implements Codec<Money> {
        @Override
        public byte[] encode(Money value) {
            return Long.toString(value.cents).getBytes(UTF_8);
        }

        @Override
        public Money decode(byte[] bytes) {
            return new Money(Long.parseLong(new String(bytes, UTF_8)));
        }
    }
}
