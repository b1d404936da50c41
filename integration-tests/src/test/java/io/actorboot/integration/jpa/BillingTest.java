package io.actorboot.integration.jpa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.spring.KeyedActors;
import io.actorboot.test.ActorTest;
import io.actorboot.test.AutoConfigureActorDatabase;
import io.actorboot.test.SimulatedNode;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;

@ActorTest(value = BillingActor.class, remote = true)
@AutoConfigureActorDatabase
class BillingTest {
    @Autowired
    KeyedActors<Billing> billings;

    @Autowired
    SimulatedNode node;

    @Test
    void aFailureInTheHandlerIsARejectionAndOneAtTheCommitRestartsTheProcess() {
        Billing billing = billings.get("shop");
        assertThat(billing.issue("A")).isOne();

        assertThatThrownBy(() -> billing.issueAndFlush("A")).isInstanceOf(DataIntegrityViolationException.class);
        node.shouldNotHaveStopped(BillingActor.class);

        assertThatThrownBy(() -> billing.issue("A")).isInstanceOf(DataIntegrityViolationException.class);
        node.shouldHaveStopped(BillingActor.class);
        assertThat(billing.issue("B")).as("the field has been loaded again").isEqualTo(2);
    }

    @Test
    void aPageCrossesAndAHibernateProxyIsRefusedWithAdvice() {
        Billing billing = billings.get("shop");
        billing.issue("A");
        billing.issue("B");

        Page<String> page =
                billing.numbers(PageRequest.of(0, 1, Sort.by("number").descending()));

        assertThat(page).containsExactly("B");
        assertThat(billing.numbers(page.nextPageable())).containsExactly("A");
        assertThatThrownBy(billing::first)
                .hasMessageContaining("send the record and not the entity")
                .hasMessageNotContaining("@RemoteMessage");
    }
}
