package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.MailboxFullException;
import io.actorboot.SpawnException;
import jakarta.annotation.PreDestroy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class KeyedComponentTest {

    @ActorContract
    interface Balance {
        long balance();
    }

    @ActorContract
    interface Account extends Balance {
        long deposit(long cents);
    }

    @ActorComponent(name = "account", instances = Instances.PER_KEY, mailboxCapacity = 1)
    static class AccountActor implements Account {

        private final Apps.Journal journal;
        private String key;
        private long balance;

        AccountActor(Apps.Journal journal) {
            this.journal = journal;
        }

        @OnStart
        void load(ActorContext ctx) {
            key = ctx.key();
            if (key.equals("unknown")) {
                throw new IllegalArgumentException("no such account");
            }
        }

        @Override
        public long deposit(long cents) {
            return balance += cents;
        }

        @Override
        public long balance() {
            return balance;
        }

        @OnMessage
        void hold(CountDownLatch latch) throws InterruptedException {
            journal.add("holding");
            latch.await();
        }

        @PreDestroy
        void destroyed() {
            journal.add("destroyed " + key);
        }
    }

    @ActorComponent(name = "session", instances = Instances.PER_KEY)
    static class Session extends Apps.Journaling {}

    record Client(
            KeyedActors<Account> accounts,
            KeyedActors<Balance> balances,
            @Qualifier("session") KeyedActors<?> sessions,
            @Qualifier("account") ActorRef all) {}

    static class Early {

        final CompletableFuture<ActorRef> answer;
        final Throwable blocking;

        Early(KeyedActors<ActorRef> sessions) {
            sessions.get("a").send("first");
            sessions.get("a").send("second");
            answer = sessions.get("a").callAsync(Apps.SELF);
            blocking = catchThrowable(() -> sessions.get("a").call(Apps.SELF));
        }
    }

    private final ApplicationContextRunner runner = Apps.with(AccountActor.class, Session.class, Client.class);

    @Test
    void eachKeyHasItsOwnBeanHoweverItIsReached() {
        runner.run(context -> {
            Client client = context.getBean(Client.class);

            client.accounts().get("a").deposit(5);
            client.accounts().get("b").deposit(7);
            client.all().forKey("a").as(Account.class).deposit(1);

            assertThat(Stream.of("a", "b", "c")
                            .map(key -> client.balances().get(key).balance()))
                    .containsExactly(6L, 7L, 0L);
            assertThat(client.sessions().ref("s").call((Apps.Do<String>) ActorContext::key))
                    .isEqualTo("s");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"idle-timeout=20ms", "max-active=1"})
    void aKeyThatStopsHasItsBeanDestroyed(String setting) {
        runner.withPropertyValues("actor.components.account." + setting).run(context -> {
            KeyedActors<Account> accounts = context.getBean(Client.class).accounts();

            accounts.get("a").deposit(5);
            accounts.get("b").deposit(5);

            Apps.eventually(() -> assertThat(Apps.journal(context)).contains("destroyed a"));
            assertThat(accounts.get("a").balance()).isZero();
        });
    }

    @Test
    void theCapacityIsEachKeysAndTheErrorNamesItsProperty() {
        runner.run(context -> {
            KeyedActors<Account> accounts = context.getBean(Client.class).accounts();
            CountDownLatch latch = new CountDownLatch(1);
            accounts.ref("a").send(latch);
            Apps.eventually(() -> assertThat(Apps.journal(context)).contains("holding"));
            accounts.ref("a").send(latch);

            assertThatThrownBy(accounts.get("a")::balance)
                    .isInstanceOf(MailboxFullException.class)
                    .hasMessageContaining("actor.components.account.mailbox-capacity");
            assertThat(accounts.get("b").balance()).isZero();
            latch.countDown();
        });
    }

    @Test
    void oneKeysFailedStartIsItsCallersTroubleAlone() {
        runner.run(context -> {
            Account unknown = context.getBean(Client.class).accounts().get("unknown");

            assertThatThrownBy(unknown::balance)
                    .isInstanceOf(SpawnException.class)
                    .hasRootCauseMessage("no such account");

            assertThat(context.getBean(HealthIndicator.class).health().getStatus())
                    .isEqualTo(Status.UP);
        });
    }

    @Test
    void mailForAKeyIsKeptUntilTheComponentStartsAndAnEarlyBlockingCallFails() {
        runner.withUserConfiguration(Early.class).run(context -> {
            Early early = context.getBean(Early.class);

            early.answer.join();

            assertThat(Apps.journal(context)).containsExactly("+nameless", "first", "second");
            assertThat(early.blocking).hasMessageContaining("has not started yet");
        });
    }

    @Test
    void closingTheContextStopsEveryKey() {
        runner.run(context -> {
            List<Object> journal = Apps.journal(context);
            Stream.of("a", "b")
                    .forEach(key ->
                            context.getBean(Client.class).accounts().get(key).deposit(1));

            context.close();

            assertThat(journal).containsExactlyInAnyOrder("destroyed a", "destroyed b");
        });
    }
}
