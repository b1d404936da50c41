package io.actorboot.test.shop;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import java.time.Clock;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.stereotype.Service;

/** The beans of an application for the slice to take parts of. */
interface Shop {

    @ActorContract
    interface Payments {
        String charge(long cents);
    }

    @ActorContract
    interface Cart {
        int size();
    }

    record Buy(String cart) implements Request<String> {}

    @Service
    class Prices {
        Prices() {
            throw new IllegalStateException("the slice must not make this bean");
        }

        long unitPrice() {
            return 0;
        }
    }

    @ActorComponent("till")
    class TillActor {
        private final Prices prices;
        private final Payments payments;
        private final KeyedActors<Cart> carts;
        private final Clock clock;
        private final ActorRef mail;
        private long price;

        TillActor(
                Prices prices,
                Payments payments,
                KeyedActors<Cart> carts,
                Clock clock,
                @Qualifier("mail") ActorRef mail) {
            this.prices = prices;
            this.payments = payments;
            this.carts = carts;
            this.clock = clock;
            this.mail = mail;
        }

        @OnStart
        void open() {
            price = prices.unitPrice();
        }

        @OnCall
        String buy(Buy buy) {
            return payments.charge(price * carts.get(buy.cart()).size());
        }

        @OnMessage
        void run(Runnable code) {
            code.run();
        }

        @OnEvent(topic = "prices")
        void reprice(Long cents) {
            price = cents;
        }

        @OnCron(value = "0 18 * * *", zone = "UTC")
        void closeTheDay() {
            mail.send("closed at " + clock.instant());
        }
    }

    @ActorComponent("payments")
    class PaymentsActor implements Payments {
        @Override
        public String charge(long cents) {
            return "really charged " + cents;
        }
    }

    @ActorComponent(name = "cart", instances = Instances.PER_KEY)
    class CartActor implements Cart {
        @Override
        public int size() {
            return 2;
        }
    }

    @ActorComponent(name = "mail", poolSize = 2)
    class MailActor {
        MailActor(Prices prices) {}

        @OnMessage
        void send(String text) {}

        @OnEvent(topic = "prices")
        void announce(Long cents) {}
    }

    @ActorComponent(name = "job", instances = Instances.ON_DEMAND)
    class JobActor {
        @OnMessage
        void work(String task) {}
    }
}
