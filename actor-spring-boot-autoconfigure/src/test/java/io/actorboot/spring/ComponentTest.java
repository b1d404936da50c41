package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.DeadLetter;
import io.actorboot.Request;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.UnhandledRequestException;
import io.actorboot.spi.inspect.DeadLetterSummary;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.core.annotation.Order;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

class ComponentTest {

    sealed interface Shape {}

    record Circle() implements Shape {}

    record Square() implements Shape {}

    record Add(long amount) implements Request<Long> {}

    record Later() implements Request<String> {}

    abstract static class Generic<T> {
        @Autowired
        Apps.Journal journal;

        @OnStart
        void baseStart() {
            journal.add("base start");
        }

        @OnMessage
        void typed(T message) {
            journal.add("typed");
        }

        @OnMessage
        void overridden(Integer number) {
            journal.add("base");
        }
    }

    @ActorComponent("mixed")
    static class Mixed extends Generic<CharSequence> implements Actor, Supplier<String>, Named {
        private long total;

        @OnStart
        void ownStart(ActorContext ctx) {
            journal.add("own start");
        }

        @Override
        void overridden(Integer number) {
            journal.add("override");
        }

        @OnMessage
        void shape(Shape shape) {
            journal.add("shape");
        }

        @OnMessage
        void circle(ActorContext ctx, Circle circle) {
            journal.add("circle");
        }

        @OnMessage
        void primitive(double number) {
            journal.add("double");
        }

        @OnCall
        long add(Add add) {
            if (add.amount() < 0) {
                throw new CallRejectedException("negative");
            }
            total += add.amount();
            return total;
        }

        @OnCall
        void later(Later later, ActorContext ctx) {
            ctx.deferReply().send("deferred");
        }

        @OnInspect
        Map<String, Long> show() {
            return Map.of("total", total);
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            journal.add("the rest");
        }

        @Override
        public String get() {
            return "no contract";
        }

        @Override
        public String name() {
            return "mixed " + total;
        }
    }

    @ActorContract
    interface Named {
        String name();
    }

    @Test
    void theMostSpecificHandlerWinsGenericsAndInheritanceIncluded() {
        Apps.with(Mixed.class).run(context -> {
            ActorRef mixed = Apps.ref(context, "mixed");
            Stream.of(new Circle(), new Square(), "text", 1, 1.5, 1L).forEach(mixed::send);
            assertThat(mixed.call(new Add(2))).isEqualTo(2);
            assertThat(Apps.journal(context))
                    .containsExactly(
                            "base start", "own start", "circle", "shape", "typed", "override", "double", "the rest");
            assertThat(context.getBean(Named.class).name()).isEqualTo("mixed 2");
            assertThat(mixed.call(new Later())).isEqualTo("deferred");
            assertThatThrownBy(() -> mixed.call(new Circle(), Object.class))
                    .isInstanceOf(UnhandledRequestException.class);
            Apps.eventually(() ->
                    assertThat(context.getBean(ActorNode.class).inspect(mixed)).containsExactly(entry("total", "2")));
        });
    }

    @Test
    void aRequestThatIsSentRunsItsHandlerAndDropsTheReply() {
        Apps.with(Mixed.class).run(context -> {
            ActorRef mixed = Apps.ref(context, "mixed");
            Stream.of(new Add(5), new Later(), new Add(-1)).forEach(mixed::send);
            assertThat(mixed.call(new Add(0))).isEqualTo(5);
            assertThat(NodeInspector.of(context.getBean(ActorNode.class)).recentDeadLetters())
                    .extracting(DeadLetterSummary::type, DeadLetterSummary::reason)
                    .containsExactly(tuple("Add", DeadLetter.Reason.REJECTED));
        });
    }

    @ActorComponent("torn")
    static class Torn {
        @OnCall
        int text(CharSequence text) {
            return 1;
        }

        @OnCall
        int comparable(Comparable<?> value) {
            return 2;
        }
    }

    @Test
    void aTieThatCouldNotBeForeseenFailsThatCallAlone() {
        Apps.with(Torn.class).run(context -> {
            assertThatThrownBy(() -> Apps.ref(context, "torn").call("both", Integer.class))
                    .isInstanceOf(UnhandledRequestException.class)
                    .hasMessageContainingAll("Torn.text", "Torn.comparable", "String");
            assertThat(Apps.ref(context, "torn").call(5, Integer.class)).isEqualTo(2);
            assertThat(Apps.info(context, "torn").restarts()).isZero();
        });
    }

    @ActorComponent(name = "worker", instances = Instances.ON_DEMAND, mailboxCapacity = 4)
    static class Worker extends Apps.Journaling implements DisposableBean {
        @OnStart
        void check(ActorContext ctx) {
            assertThat(ctx.args()).as("arguments").isEmpty();
        }

        @Override
        public void destroy() {
            journal.add("destroyed");
        }
    }

    @Test
    void eachProcessGetsANewBeanWhichIsDestroyedWhenItEnds() {
        Apps.with(Worker.class).run(context -> {
            ActorNode node = context.getBean(ActorNode.class);
            assertThat(context).doesNotHaveBean(ActorRef.class);
            ActorRef first = node.spawn("worker", SpawnOptions.named("first"));
            node.kill(first);
            node.whenExited(first).join();
            assertThatThrownBy(
                            () -> node.spawn("worker", SpawnOptions.named("bad").withArgs(1)))
                    .isInstanceOf(SpawnException.class);
            node.spawn("worker", SpawnOptions.named("second"));
            assertThat(Apps.journal(context))
                    .containsExactly("+first", "-first", "destroyed", "+bad", "destroyed", "+second");
            assertThat(Apps.info(context, "second").details().options().mailboxCapacity())
                    .isEqualTo(4);
        });
    }

    @ActorContract
    interface Player<T> {
        T hit(int left);
    }

    @ActorComponent("ping")
    record Ping(Player<Integer> other) implements Player<String> {
        @Override
        public String hit(int left) {
            return left == 0 ? "ping" : "ping " + other.hit(left - 1);
        }
    }

    @ActorComponent("pong")
    record Pong(Player<String> other) implements Player<Integer> {
        @Override
        public Integer hit(int left) {
            return left == 0 ? 42 : other.hit(left - 1).length();
        }
    }

    record Client(
            @Qualifier("ping") ActorRef ref,
            @Qualifier("pong") Player<?> pong,
            List<Player<?>> all) {}

    @Test
    void refsAndContractsAreInjectedBothWaysAndOutliveRestarts() {
        Apps.with(Ping.class, Pong.class, Client.class).run(context -> {
            Client client = context.getBean(Client.class);
            ActorNode node = context.getBean(ActorNode.class);
            assertThat(client.ref()).isEqualTo(node.ref("ping"));
            assertThat(client.all())
                    .extracting(player -> (Object) player.hit(1))
                    .containsExactly("ping 42", 4);
            node.kill(client.ref());
            assertThat(client.pong().hit(1)).isEqualTo(4);
            assertThat(Apps.info(context, "ping").restarts()).isEqualTo(1);
        });
    }

    @ActorComponent
    static class URLShortener extends Apps.Journaling {}

    @ActorComponent
    static class MadeByAMethod extends Apps.Journaling {}

    @Configuration(proxyBeanMethods = false)
    @Import(URLShortener.class)
    static class Importing {
        @Bean
        MadeByAMethod handMade() {
            return new MadeByAMethod();
        }
    }

    @Test
    void theDefaultNameIsThatOfTheBean() {
        Apps.with(Importing.class)
                .run(context -> assertThat(Apps.journal(context)).containsExactly("+URLShortener", "+handMade"));
    }

    @Test
    void aFullMailboxNamesItsProperty() {
        Apps.with(Apps.OrderBook.class)
                .withPropertyValues("actor.components.order-book.mailbox-capacity=1")
                .run(context -> {
                    ActorRef book = Apps.ref(context, "order-book");
                    Throwable refusal = book.call((Apps.Do<Throwable>) ctx -> {
                        book.send("fills it");
                        return book.callAsync(Apps.SELF).exceptionNow();
                    });
                    assertThat(refusal).hasMessageContaining("Raise actor.components.order-book.mailbox-capacity");
                });
    }

    @Test
    void nothingOnOneUsersThreadReachesTheOthersMessage() {
        ThreadLocal<String> local = new InheritableThreadLocal<>();
        Apps.Do<List<Object>> look = ctx -> Arrays.asList(
                MDC.get("user"), SecurityContextHolder.getContext().getAuthentication(), local.get());
        Runnable logIn = () -> {
            MDC.put("user", "ann");
            SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("ann", "secret"));
        };
        Apps.with(Apps.OrderBook.class).run(context -> {
            ActorRef book = Apps.ref(context, "order-book");
            CompletableFuture<CompletableFuture<List<Object>>> second = new CompletableFuture<>();
            Thread.ofPlatform().start(() -> {
                logIn.run();
                local.set("ann");
                book.call((Apps.Do<Boolean>) ctx -> {
                    logIn.run();
                    return second.complete(book.callAsync(look));
                });
            });
            // What her own handler sends goes as her. Nothing else of her thread does, and nothing reaches the next
            // caller.
            assertThat(second.join().join())
                    .containsExactly("ann", new TestingAuthenticationToken("ann", "secret"), null);
            assertThat(book.call(look)).containsOnlyNulls();
        });
    }

    @Test
    void whatCodeOnAFutureLeavesOnItsThreadReachesNoMessage() {
        Apps.Do<List<Object>> look = ctx -> Arrays.asList(
                MDC.get("user"), SecurityContextHolder.getContext().getAuthentication());
        Apps.with(Apps.OrderBook.class).run(context -> {
            ActorRef book = Apps.ref(context, "order-book");
            for (int i = 0; i < 100; i++) {
                CompletableFuture<CompletableFuture<List<Object>>> next = new CompletableFuture<>();
                book.call((Apps.Do<Object>) ctx -> {
                    book.callAsync(Apps.SELF).thenRun(() -> {
                        next.complete(book.callAsync(look)); // and so runs next on this very thread
                        MDC.put("user", "ann");
                        SecurityContextHolder.getContext()
                                .setAuthentication(new TestingAuthenticationToken("ann", "secret"));
                    });
                    return null;
                });
                assertThat(next.join().join()).containsOnlyNulls();
            }
        });
    }

    @ActorContract
    interface Renamable extends Named {
        void rename(String name);
    }

    @ActorComponent("${first.name}")
    @Primary
    static class First implements Renamable {
        @Override
        public String name() {
            return "first";
        }

        @Override
        public void rename(String name) {}
    }

    @ActorComponent("second")
    @Qualifier("fast")
    @Order(1)
    static class Second implements Named {
        @Override
        public String name() {
            return "second";
        }
    }

    record Chooser(
            Named primary,
            @Qualifier("fast") Named fast,
            @Qualifier("one") Named named,
            List<Named> all) {}

    @Test
    void aContractIsChosenAsItsComponentsOwnBeanWouldBe() {
        Apps.with(First.class, Second.class, Chooser.class)
                .withPropertyValues("first.name=one")
                .run(context -> {
                    Chooser chooser = context.getBean(Chooser.class);
                    assertThat(List.of(chooser.primary(), chooser.fast(), chooser.named()))
                            .extracting(Named::name)
                            .containsExactly("first", "second", "first");
                    assertThat(chooser.all()).extracting(Named::name).containsExactly("second", "first");
                });
    }

    @Nested
    @SpringBootTest(
            classes = {ActorAutoConfiguration.class, Second.class},
            webEnvironment = SpringBootTest.WebEnvironment.NONE)
    @DirtiesContext
    class InABootTest {
        @MockitoBean
        Named mock;

        @Test
        void aContractCanBeMocked(@Autowired ApplicationContext context) {
            assertThat(context.getBean(Named.class)).isSameAs(mock);
            assertThat(Apps.ref(context, "second").as(Named.class).name()).isEqualTo("second");
        }
    }
}
