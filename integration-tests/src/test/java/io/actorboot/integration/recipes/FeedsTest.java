package io.actorboot.integration.recipes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.integration.Applications;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.EnableKafka;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.mock.MockConsumerFactory;
import org.springframework.transaction.support.TransactionTemplate;

class FeedsTest {
    private static final TopicPartition PARTITION = new TopicPartition("payments", 0);

    @Test
    void aRepeatedRecordAndARolledBackEventHaveNoEffect() {
        try (var context = Applications.start(
                List.of(Kafka.class, Feeds.Payments.class, Feeds.Refunds.class, Feeds.AccountActor.class))) {
            MockConsumer<String, Long> consumer = context.getBean(Kafka.class).consumer;
            Feeds.Account account = context.getBean(ActorNode.class)
                    .ref("account")
                    .forKey("ada")
                    .as(Feeds.Account.class);
            consumer.updateBeginningOffsets(Map.of(PARTITION, 0L));
            consumer.schedulePollTask(() -> consumer.rebalance(List.of(PARTITION)));
            for (long offset : List.of(0L, 0L, 1L)) {
                consumer.schedulePollTask(() -> {
                    consumer.seek(PARTITION, offset);
                    consumer.addRecord(new ConsumerRecord<>("payments", 0, offset, "ada", 100L));
                });
            }
            for (long cents : List.of(1L, 20L)) {
                context.getBean(TransactionTemplate.class).executeWithoutResult(transaction -> {
                    context.publishEvent(new Feeds.Refunded("ada", cents));
                    if (cents == 1) {
                        transaction.setRollbackOnly();
                    }
                });
            }

            await().atMost(Duration.ofSeconds(30)).ignoreExceptions().untilAsserted(() -> {
                assertThat(consumer.committed(Set.of(PARTITION)).get(PARTITION))
                        .extracting(OffsetAndMetadata::offset)
                        .isEqualTo(2L);
                assertThat(account.credit(null, 0)).isEqualTo(220);
            });
        }
    }

    @EnableKafka
    static class Kafka {
        final MockConsumer<String, Long> consumer = new MockConsumer<>("earliest");

        @Bean
        ConcurrentKafkaListenerContainerFactory<String, Long> kafkaListenerContainerFactory() {
            var factory = new ConcurrentKafkaListenerContainerFactory<String, Long>();
            factory.setConsumerFactory(new MockConsumerFactory<>(() -> consumer));
            factory.getContainerProperties().setGroupId("shop");
            factory.getContainerProperties().setIdleBetweenPolls(10);
            return factory;
        }
    }
}
