package io.actorboot.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.spring.ActorComponent;
import io.actorboot.test.TestProbe;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.mock.MockProducerFactory;
import org.springframework.kafka.transaction.KafkaTransactionManager;
import org.springframework.transaction.annotation.Transactional;

/** Kafka's transaction manager runs no synchronizations. Only the producer behind it is Kafka's own mock. */
class KafkaTest {
    @Test
    void sendsLeaveWithTheCommitAndAreDroppedWithTheRollback() {
        try (var context = Applications.start(List.of(Kafka.class, ShipperActor.class))) {
            TestProbe probe = TestProbe.on(context.getBean(ActorNode.class));
            Shipper shipper = context.getBean(Shipper.class);
            var producer = context.getBean(Kafka.class).producer;

            assertThatThrownBy(() -> shipper.ship("nothing", probe.ref())).isInstanceOf(CallRejectedException.class);
            shipper.ship("lamp", probe.ref());

            probe.expect("lamp");
            assertThat(producer.history()).extracting(ProducerRecord::value).containsExactly("lamp");
        }
    }

    @ActorContract
    interface Shipper {
        void ship(String item, ActorRef customer);
    }

    @ActorComponent("shipper")
    static class ShipperActor implements Shipper {
        @Autowired
        KafkaTemplate<String, String> kafka;

        @Override
        @Transactional
        public void ship(String item, ActorRef customer) {
            kafka.send("shipments", item);
            customer.send(item);
            if (item.equals("nothing")) {
                throw new CallRejectedException("there is nothing to ship");
            }
        }
    }

    static class Kafka {
        final MockProducer<String, String> producer =
                new MockProducer<>(true, null, new StringSerializer(), new StringSerializer()) {
                    @Override
                    public void close(Duration timeout) {}
                };

        @Bean
        ProducerFactory<String, String> producers() {
            producer.initTransactions();
            return new MockProducerFactory<>((isTransactional, id) -> producer, "shipper");
        }

        @Bean
        KafkaTemplate<String, String> template(ProducerFactory<String, String> producers) {
            return new KafkaTemplate<>(producers);
        }

        @Bean
        KafkaTransactionManager<String, String> transactionManager(ProducerFactory<String, String> producers) {
            return new KafkaTransactionManager<>(producers);
        }
    }
}
