package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.durable.DurableTestKit;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.ActorTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.TestPropertySource;

/** The README's example. */
@ActorTest(GiftCardActor.class)
@ContextConfiguration(classes = GiftCardTest.Cards.class)
@TestPropertySource(properties = "spring.config.name=none")
class GiftCardTest {

    @Autowired
    KeyedActors<GiftCard> cards;

    @Autowired
    DurableTestKit kit;

    @Test
    void eachCardKeepsItsOwnBalanceThroughARestart() {
        assertThat(cards.get("A-17").charge(1_250)).isEqualTo(3_750);

        kit.restartNode();

        assertThatThrownBy(() -> cards.get("A-17").charge(4_000)).hasMessageContaining("only 3750 cents");
        assertThat(cards.get("B-2").charge(4_000)).isEqualTo(1_000);
    }

    @Configuration(proxyBeanMethods = false)
    @Import(GiftCardActor.class)
    static class Cards {}
}
