package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Request;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.log.SinkOptions;
import io.actorboot.spi.inspect.NodeInspector;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.h2.jdbc.JdbcConnection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.support.TransactionTemplate;

class TransactionTest {

    /** Code to run inside the handler's transaction. */
    interface Work extends Request<Object> {
        Object run(ActorContext ctx, JdbcClient jdbc) throws Exception;
    }

    record Store(int value) {}

    @ActorComponent("writer")
    static class Writer {
        private final JdbcClient jdbc;

        Writer(JdbcClient jdbc) {
            this.jdbc = jdbc;
        }

        @OnCall
        @Transactional
        Object work(Work work, ActorContext ctx) throws Exception {
            return work.run(ctx, jdbc);
        }

        @OnMessage
        @Transactional
        void store(Store store) {
            insert(jdbc, store.value());
        }
    }

    @ActorComponent("reader")
    record Reader(JdbcClient jdbc, Apps.Journal journal) {
        @OnMessage
        void note(String text) {
            journal.add(text + " sees " + rows(jdbc));
        }

        @OnEvent(topic = "items")
        void published(String text) {
            note(text);
        }

        @OnCall
        String answer(Object request) {
            return "reader sees " + rows(jdbc);
        }
    }

    private final ApplicationContextRunner runner = Apps.with(Writer.class, Reader.class)
            .withConfiguration(AutoConfigurations.of(
                    DataSourceAutoConfiguration.class,
                    DataSourceTransactionManagerAutoConfiguration.class,
                    TransactionAutoConfiguration.class,
                    JdbcTemplateAutoConfiguration.class,
                    JdbcClientAutoConfiguration.class))
            .withPropertyValues("spring.datasource.hikari.maximum-pool-size=10", "actor.node.call-timeout=60s");

    private static int insert(JdbcClient jdbc, int value) {
        return jdbc.sql("insert into item values (?)").param(value).update();
    }

    private static List<Integer> rows(JdbcClient jdbc) {
        return jdbc.sql("select n from item order by n").query(Integer.class).list();
    }

    private interface Scenario {
        void run(ApplicationContext context, ActorRef writer, ActorRef reader) throws Exception;
    }

    private void run(Scenario scenario) {
        runner.run(context -> {
            context.getBean(JdbcClient.class)
                    .sql("create table item (n int primary key)")
                    .update();
            scenario.run(context, Apps.ref(context, "writer"), Apps.ref(context, "reader"));
        });
    }

    @Test
    void sendsAreHeldUntilTheCommitAndCallsGoAtOnce() {
        run((context, writer, reader) -> {
            Object during = writer.call((Work) (ctx, jdbc) -> {
                insert(jdbc, 1);
                reader.send("first");
                reader.send("second");
                return List.of(
                        ctx.node().ref("nobody").send("lost"),
                        reader.call(0, String.class),
                        Apps.journal(context).size());
            });
            assertThat(during).isEqualTo(List.of(Delivery.ACCEPTED, "reader sees []", 0));
            assertThat(reader.call(0, String.class)).isEqualTo("reader sees [1]");
            assertThat(Apps.journal(context)).containsExactly("first sees [1]", "second sees [1]");
            assertThat(context.getBean(ActorNode.class).stats().deadLetters()).isEqualTo(1);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRejectionOrCrashRollsBackAndNobodySeesWhatWasSent(boolean crash) {
        run((context, writer, reader) -> {
            assertThatThrownBy(() -> writer.call((Work) (ctx, jdbc) -> {
                        insert(jdbc, 1);
                        reader.send("never");
                        ctx.forward(reader);
                        throw crash ? new IllegalStateException() : new CallRejectedException("no");
                    }))
                    .isInstanceOf(crash ? ActorCrashedException.class : CallRejectedException.class);
            assertThat(reader.call(0, String.class)).isEqualTo("reader sees []");
            assertThat(Apps.journal(context)).isEmpty();
            assertThat(Apps.info(context, "reader").messages()).isEqualTo(1);
        });
    }

    @Test
    void whatIsPublishedInATransactionIsSeenOnlyAfterItsCommit() {
        run((context, writer, reader) -> {
            TopicPublisher items = (TopicPublisher)
                    writer.call((Work) (ctx, jdbc) -> ctx.registerTopic("items", TopicOptions.defaults()));

            assertThatThrownBy(() -> writer.call((Work) (ctx, jdbc) -> {
                        items.publish("rolled back");
                        throw new CallRejectedException("no");
                    }))
                    .isInstanceOf(CallRejectedException.class);
            writer.call((Work) (ctx, jdbc) -> {
                items.publish("committed");
                items.close();
                return List.of(reader.call(0, String.class), insert(jdbc, 1));
            });

            reader.call(0, String.class);
            assertThat(Apps.journal(context)).containsExactly("committed sees [1]");
        });
    }

    @Test
    void aForwardWaitsForTheCommitAndAfterARollbackTheHandlerAnswers() {
        run((context, writer, reader) -> {
            assertThat(writer.call((Work) (ctx, jdbc) -> List.of(ctx.forward(reader), insert(jdbc, 1))))
                    .isEqualTo("reader sees [1]");
            assertThat(writer.call((Work) (ctx, jdbc) -> {
                        ctx.forward(reader);
                        TransactionAspectSupport.currentTransactionStatus().setRollbackOnly();
                        return "rolled back";
                    }))
                    .isEqualTo("rolled back");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theReplyLeavesAfterTheCommitAndAFailedCommitIsACrash(boolean deferred) {
        run((context, writer, reader) -> {
            assertThatThrownBy(() -> writer.call((Work) (ctx, jdbc) -> {
                        insert(jdbc, 1);
                        if (deferred) {
                            ctx.deferReply().send("stored");
                        }
                        DataSourceUtils.getConnection(context.getBean(DataSource.class))
                                .unwrap(JdbcConnection.class)
                                .close();
                        return "stored";
                    }))
                    .isInstanceOf(ActorCrashedException.class)
                    .hasMessageContaining("commit");
            context.getBean(HikariDataSource.class).getHikariPoolMXBean().softEvictConnections();
            assertThat(reader.call(0, String.class)).isEqualTo("reader sees []");
        });
    }

    @Test
    void aRollbackToASavepointDropsOnlyWhatWasSentAfterIt() {
        run((context, writer, reader) -> {
            TransactionTemplate nested = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
            nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
            writer.call((Work) (ctx, jdbc) -> {
                reader.send("before");
                nested.executeWithoutResult(status -> {
                    reader.send("inside");
                    status.setRollbackOnly();
                });
                return reader.send("after");
            });
            reader.call(0, String.class);
            assertThat(Apps.journal(context)).containsExactly("before sees []", "after sees []");
        });
    }

    @Test
    void fiveThousandActorsShareTenConnections() {
        run((context, writer, reader) -> {
            ActorNode node = context.getBean(ActorNode.class);
            ActorRef bystander = node.spawn(() -> new Actor() {
                @Override
                public Object onCall(ActorContext ctx, Object request) {
                    return request;
                }
            });
            CountDownLatch holding = new CountDownLatch(10);
            CountDownLatch go = new CountDownLatch(1);
            List<ActorRef> writers = IntStream.range(0, 5_000)
                    .mapToObj(n -> node.spawn("writer", SpawnOptions.defaults()))
                    .toList();
            List<CompletableFuture<Object>> results = IntStream.range(0, 5_000)
                    .mapToObj(n -> writers.get(n).callAsync((Work) (ctx, jdbc) -> {
                        holding.countDown();
                        go.await();
                        return insert(jdbc, n);
                    }))
                    .toList();
            holding.await();
            assertThat(bystander.call("responsive", String.class)).isEqualTo("responsive");
            go.countDown();
            results.forEach(CompletableFuture::join);
            assertThat(rows(context.getBean(JdbcClient.class))).hasSize(5_000);
        });
    }

    @Test
    void anOutageBacksOffShowsInHealthAndCostsOnlyTheMessagesThatCrashed() {
        runner.run(context -> {
            HealthIndicator health = context.getBean(HealthIndicator.class);
            JdbcClient jdbc = context.getBean(JdbcClient.class);
            IntStream.range(0, 1_000).mapToObj(Store::new).forEach(Apps.ref(context, "writer")::send);
            Apps.eventually(() -> {
                Health now = health.health();
                assertThat(now.getStatus()).isEqualTo(Status.DOWN);
                assertThat(now.getDetails().get("writer")).asString().contains("backs off", "insert into item");
            });

            jdbc.sql("create table item (n int primary key)").update();
            Apps.ref(context, "writer").call((Work) (ctx, unused) -> "the queue is through");
            long crashed = NodeInspector.of(context.getBean(ActorNode.class)).deadLetters(DeadLetter.Reason.CRASHED);
            assertThat(crashed).isBetween(3L, 12L);
            assertThat(rows(jdbc))
                    .isEqualTo(IntStream.range((int) crashed, 1_000).boxed().toList());
            Apps.eventually(() -> assertThat(health.health().getStatus()).isEqualTo(Status.UP));
        });
    }

    @Test
    void whatALogSinkSendsIsNoPartOfTheTransaction() {
        run((context, writer, reader) -> {
            context.getBean(ActorNode.class)
                    .logs()
                    .addSink("relay", entry -> reader.send(entry.text()), SinkOptions.defaults());

            assertThatThrownBy(() -> writer.call((Work) (ctx, jdbc) -> {
                        ctx.log().error("why it fails");
                        throw new CallRejectedException("no");
                    }))
                    .isInstanceOf(CallRejectedException.class);

            reader.call(0, String.class);
            assertThat(Apps.journal(context)).containsExactly("why it fails sees []");
        });
    }
}
