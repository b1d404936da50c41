package io.actorboot.durable.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.DurableTestKit;
import io.actorboot.durable.docs.Order.Line;
import io.actorboot.durable.docs.Order.Status;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.ActorTest;
import io.actorboot.test.SimulatedNode;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.context.annotation.Import;

@ActorTest
class OrderTest {

    @Autowired
    SimulatedNode node;

    @Autowired
    DurableTestKit kit;

    @Autowired
    KeyedActors<Order> orders;

    @Autowired
    KeyedActors<Stock> stock;

    @Test
    void anUnpaidOrderGivesItsStockBackEvenAfterARestart() {
        stock.get("pen").add(10);
        orders.get("1").place("request 1", List.of(new Line("pen", 3)));
        assertThat(stock.get("pen").add(0)).isEqualTo(7);

        kit.restartNode();
        node.advanceTime(Duration.ofMinutes(15));

        assertThat(orders.get("1").status()).isEqualTo(Status.CANCELLED);
        assertThat(stock.get("pen").add(0)).isEqualTo(10);
    }

    @Test
    void aPaidOrderKeepsItsStockAndAnOrderThatLacksAnItemKeepsNone() {
        kit.putState("stock", "pen", 1, "{\"boxes\":1}");

        orders.get("1").place("request 1", List.of(new Line("pen", 3)));
        orders.get("1").pay();
        orders.get("2").place("request 2", List.of(new Line("pen", 3), new Line("ink", 1)));
        node.advanceTime(Duration.ofDays(1));

        assertThat(List.of(orders.get("1").status(), orders.get("2").status()))
                .containsExactly(Status.PAID, Status.CANCELLED);
        assertThat(stock.get("pen").add(0)).isEqualTo(9);
    }

    @SpringBootConfiguration
    @Import({OrderActor.class, StockActor.class})
    static class Shop {}
}
