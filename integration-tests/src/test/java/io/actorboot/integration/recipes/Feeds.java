package io.actorboot.integration.recipes;

import io.actorboot.ActorContract;
import io.actorboot.durable.Durable;
import io.actorboot.durable.IdempotencyKey;
import io.actorboot.durable.Outbox;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnMessage;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.context.event.EventListener;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.stereotype.Component;

/** The examples of the page on feeding actors. */
final class Feeds {
    private Feeds() {}

    @ActorContract
    interface Account {
        long credit(@IdempotencyKey String requestId, long cents);
    }

    @Component
    record Payments(KeyedActors<Account> accounts) {
        @KafkaListener(topics = "payments")
        void credit(ConsumerRecord<String, Long> payment) {
            String requestId = payment.topic() + "-" + payment.partition() + "-" + payment.offset();
            accounts.get(payment.key()).credit(requestId, payment.value());
        }
    }

    record Refunded(String customer, long cents) {}

    @Component
    record Refunds(KeyedActors<Account> accounts, Outbox outbox) {
        @EventListener
        void pass(Refunded event) {
            outbox.send(accounts.ref(event.customer()), event);
        }
    }

    @ActorComponent(name = "account", instances = Instances.PER_KEY)
    static class AccountActor implements Account {
        @Durable
        long balance;

        @Override
        public long credit(String requestId, long cents) {
            balance += cents;
            return balance;
        }

        @OnMessage
        void refund(Refunded refund) {
            balance += refund.cents();
        }
    }
}
