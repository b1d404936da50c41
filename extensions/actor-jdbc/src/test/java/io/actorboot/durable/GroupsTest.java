package io.actorboot.durable;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.CallRejectedException;
import io.actorboot.cluster.Group;
import io.actorboot.durable.testing.Database;
import io.actorboot.test.TestProbe;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Publishing waits for a commit. */
class GroupsTest {

    private final Application bank = Application.shared(Database.H2);
    private final String key = BankTestBase.newKey();
    private final Group group = bank.node.cluster().group(key);
    private final TestProbe member = TestProbe.on(bank.node);

    @BeforeEach
    void join() {
        group.join(member.ref()).join();
    }

    @Test
    void aStepPublishesOnlyIfItIsCommitted() {
        Function<String, Bank.Script<Bank.AccountActor>> store = text -> actor -> {
            group.publish(text);
            return actor.log.add(text);
        };

        assertThatThrownBy(() -> bank.account(key).run(store.apply("refused"))).isInstanceOf(NotStoredException.class);
        bank.account(key).run(store.apply("stored"));

        member.expect("stored");
    }

    @Test
    void aTransactionPublishesOnlyIfItIsCommitted() {
        assertThatThrownBy(() -> bank.clerk(key).runInTransaction(actor -> {
                    group.publish("rolled back");
                    throw new CallRejectedException("no");
                }))
                .hasMessage("no");
        bank.clerk(key).runInTransaction(BankTestBase.script(actor -> group.publish("committed")));

        member.expect("committed");
    }

    @Test
    void aServiceOutsideTheActorsPublishesOnlyIfItsTransactionIsCommitted() {
        var transaction = new TransactionTemplate(bank.context.getBean(PlatformTransactionManager.class));

        transaction.executeWithoutResult(status -> {
            group.publish("rolled back");
            status.setRollbackOnly();
        });
        transaction.executeWithoutResult(status -> {
            group.publish("committed");
            member.ref().send("sent at once");
        });

        member.expect("sent at once");
        member.expect("committed");
    }
}
