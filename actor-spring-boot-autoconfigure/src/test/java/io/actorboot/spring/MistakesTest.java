package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeout;
import io.actorboot.Event;
import io.actorboot.Request;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.internal.handler.UnsupportedAnnotationCheck;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.validation.autoconfigure.ValidationAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.DependsOn;
import org.springframework.context.annotation.Import;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.transaction.ReactiveTransactionManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.validation.annotation.Validated;
import reactor.core.publisher.Mono;

/** Each mistake stops a real application, and is looked for in the failure analysis that the user would read. */
@ExtendWith(OutputCaptureExtension.class)
class MistakesTest {

    record Add(long amount) implements Request<Long> {}

    record Names() implements Request<List<String>> {}

    @ActorComponent("order_book")
    static class SameName extends Apps.Journaling {}

    @ActorComponent("x")
    static class Ambiguous {
        @OnMessage
        void words(List<String> words) {}

        @OnMessage
        void numbers(List<Integer> numbers) {}
    }

    sealed interface Left {}

    interface Right {}

    record Both() implements Left, Right {}

    @ActorComponent("x")
    static class AmbiguousSealed {
        @OnMessage
        void left(Left left) {}

        @OnMessage
        void right(Right right) {}
    }

    @ActorComponent("x")
    static class Hidden {
        @OnMessage
        private void on(String text) {}
    }

    @ActorComponent("x")
    static class WrongReply {
        @OnCall
        CompletableFuture<String> add(Add add) {
            return null;
        }
    }

    @ActorComponent("x")
    static class WrongElements {
        @OnCall
        List<Integer> names(Names names) {
            return null;
        }
    }

    @ActorComponent("x")
    static class TwoMessages {
        @OnMessage
        void on(String text, int number) {}
    }

    @ActorComponent("x")
    static class DroppedResult {
        @OnMessage
        long add(Add add) {
            return 0;
        }
    }

    @ActorComponent("x")
    static class Empty {}

    @ActorComponent(name = "x", mailboxCapacity = -1)
    static class Negative extends Apps.Journaling {}

    @ActorComponent(name = "x", supervisor = "biling")
    static class Orphan extends Apps.Journaling {}

    @ActorComponent("x")
    static class FailsToStart extends Apps.Journaling {
        @OnStart
        void load() throws IOException {
            throw new IOException("no such file");
        }
    }

    @ActorComponent("x")
    static class FailsToBeMade extends Apps.Journaling {
        FailsToBeMade() throws IOException {
            throw new IOException("no licence");
        }
    }

    @ActorComponent("early")
    record CallsTooEarly(@Qualifier("order-book") ActorRef book) {
        @OnStart
        void ask() {
            book.call(Apps.SELF);
        }
    }

    @ActorComponent("x")
    static class Timed extends Apps.Journaling {
        @Scheduled(fixedRate = 1)
        void tick() {}
    }

    @ActorComponent("x")
    @Async
    static class Asynchronous extends Apps.Journaling {}

    @ActorComponent("x")
    static class Listening extends Apps.Journaling {
        @TransactionalEventListener
        void on(Object event) {}
    }

    @ActorComponent("x")
    static class Consuming extends Apps.Journaling {
        @JmsListener(destination = "orders")
        void on(Object order) {}
    }

    @ActorComponent("x")
    static class WrongImport {
        @jakarta.websocket.OnMessage
        void on(String text) {}
    }

    @ActorComponent("x")
    @Validated
    static class Unproxyable {
        @OnMessage
        final void on(Integer number) {}
    }

    @ActorComponent("x")
    static class Running extends Apps.Journaling implements CommandLineRunner {
        @Override
        public void run(String... arguments) {}
    }

    @Transactional
    static class CommittedAtOnce {
        @OnCall
        long add(Add add) {
            return helper().block();
        }

        private Mono<Long> helper() {
            return Mono.just(1L);
        }
    }

    @Test
    void aPrivateMethodIsNeverAdvisedAndSoMayReturnAMono() {
        assertThatCode(() -> UnsupportedAnnotationCheck.checkReactiveTransactions(CommittedAtOnce.class))
                .doesNotThrowAnyException();
    }

    @ActorContract
    interface Slow {
        @CallTimeout("soon")
        default void work() {}
    }

    @ActorComponent(name = "x", instances = Instances.PER_KEY)
    static class WrongTimeout implements Slow {}

    @ActorComponent("x")
    @Transactional
    @Import(ReactiveTransactions.class)
    static class CommittedLater {
        @OnCall
        Mono<Long> add(Add add) {
            return null;
        }
    }

    static class ReactiveTransactions {
        @Bean
        ReactiveTransactionManager manager() {
            return mock(ReactiveTransactionManager.class);
        }
    }

    static class BehindAnInterface {
        @Bean
        Object disguised() {
            return new Apps.OrderBook();
        }
    }

    @ActorComponent("x")
    static class NoContract extends Apps.Journaling implements Right {
        @Autowired
        Right other;
    }

    @ActorComponent(name = "x", instances = Instances.ON_DEMAND)
    static class LacksABean extends Apps.Journaling {
        LacksABean(Left missing) {}
    }

    @Test
    void aMistakeThatWouldOnlyShowLaterStopsTheStartToo(CapturedOutput output) {
        assertThat(analysisOf(output, LacksABean.class)).contains("LacksABean", "MistakesTest$Left");
        assertThat(analysisOf(output, BehindAnInterface.class)).contains("'disguised'", "return type");
    }

    @ActorComponent("member")
    static class Member extends Apps.Journaling {
        @OnStop
        void save() {
            System.out.println("the member has stopped");
        }
    }

    @DependsOn("actorNode")
    static class Pool implements DisposableBean {
        @Override
        public void destroy() {
            System.out.println("the pool is closed");
        }
    }

    @Import({Member.class, Pool.class, FailsToStart.class})
    static class HalfStarted {}

    @Test
    void afterAFailedStartActorsStopBeforeAnyBeanIsDestroyed(CapturedOutput output) {
        analysisOf(output, HalfStarted.class, "actor.applications.early.members=member");

        assertThat(output.getOut()).containsSubsequence("the member has stopped", "the pool is closed");
    }

    @ActorComponent("x")
    static class WrongSchedule {
        @OnCron("0 25 * * *")
        void run() {}
    }

    @ActorComponent("x")
    static class SpringsSchedule {
        @OnCron("0 0 25 * * *")
        void run() {}
    }

    @ActorComponent("x")
    static class WrongZone {
        @OnCron(value = "@daily", zone = "Berlin")
        void run() {}
    }

    @ActorComponent("x")
    static class WrongTick {
        @OnCron("@daily")
        void run(String tick) {}
    }

    @ActorComponent(name = "x", instances = Instances.PER_KEY)
    static class CronForKeys {
        @OnCron("@daily")
        void run() {}
    }

    @ActorComponent("x")
    static class NoPlaceholder {
        @OnEvent(topic = "${prices.topic}")
        void on(Event event) {}
    }

    @ActorComponent("x")
    static class TwoPayloads {
        @OnEvent(topic = "prices")
        void on(String one, Integer other) {}
    }

    @ActorComponent(name = "x", instances = Instances.PER_KEY, poolSize = 2)
    static class PoolOfKeys extends Apps.Journaling {}

    @ActorContract
    interface Cart {
        int size();
    }

    @ActorComponent(name = "x", instances = Instances.PER_KEY)
    static class ContractWithoutKey implements Cart {
        @Autowired
        Cart other;

        @Override
        public int size() {
            return 0;
        }
    }

    @ActorComponent("x")
    static class KeysOfOne implements Cart {
        @Autowired
        KeyedActors<Cart> others;

        @Override
        public int size() {
            return 0;
        }
    }

    @DependsOn("apps.OrderBook")
    static class DependsOnTheBean {}

    record InjectsTheClass(Apps.OrderBook book) {}

    @ActorComponent("x")
    static class ComponentInjectsTheClass extends Apps.Journaling {
        @Autowired
        Apps.OrderBook book;
    }

    private static String analysisOf(CapturedOutput output, Class<?> mistake, String... properties) {
        SpringApplicationBuilder application = new SpringApplicationBuilder(
                        Base.class, Apps.Journal.class, Apps.OrderBook.class)
                .sources(mistake)
                .web(WebApplicationType.NONE)
                .properties("spring.main.banner-mode=off");
        String[] arguments =
                Arrays.stream(properties).map(property -> "--" + property).toArray(String[]::new);
        assertThatThrownBy(() -> application.run(arguments).close()).isInstanceOf(RuntimeException.class);
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("actor-"));
        assertThat(output.getOut()).contains("APPLICATION FAILED TO START");
        return output.getOut().substring(output.getOut().indexOf("APPLICATION FAILED TO START"));
    }

    @ImportAutoConfiguration({ActorAutoConfiguration.class, ValidationAutoConfiguration.class})
    static class Base {}

    static Stream<Arguments> aWrongClassIsNamedWithItsCure() {
        return Stream.of(
                Arguments.of(SameName.class, "have one name", "Rename"),
                Arguments.of(Ambiguous.class, "are ambiguous", "Keep one"),
                Arguments.of(AmbiguousSealed.class, "fits a Both", "exactly that type"),
                Arguments.of(Hidden.class, "is private", "Remove 'private'"),
                Arguments.of(WrongReply.class, "is a Request<java.lang.Long>", "Return a java.lang.Long"),
                Arguments.of(WrongElements.class, "List<java.lang.Integer>", "List<java.lang.String>"),
                Arguments.of(TwoMessages.class, "other parameters", "one parameter for the message"),
                Arguments.of(DroppedResult.class, "returns a value", "@OnCall"),
                Arguments.of(Empty.class, "has no handlers", "@ActorContract"),
                Arguments.of(Negative.class, "must not be negative", "Correct"),
                Arguments.of(Orphan.class, "unknown supervisor", "actor.supervisors.biling"),
                Arguments.of(FailsToStart.class, "no such file", "@OnStart"),
                Arguments.of(FailsToBeMade.class, "): java.io.IOException: no licence", "constructor"),
                Arguments.of(CallsTooEarly.class, "to 'order-book' failed", "@Order"),
                Arguments.of(Running.class, "CommandLineRunner", "@OnStart"),
                Arguments.of(NoContract.class, "MistakesTest$Right", "@ActorContract"),
                Arguments.of(WrongTimeout.class, "Slow.work is 'soon'", "Correct that contract"),
                Arguments.of(CommittedLater.class, "would not wait for the reactive commit", "ordinary bean"),
                Arguments.of(Timed.class, "Scheduled", "sendEvery"),
                Arguments.of(WrongSchedule.class, "in the hour field", "0 3 * * *"),
                Arguments.of(SpringsSchedule.class, "Invalid value for HourOfDay", "0 3 * * *"),
                Arguments.of(WrongZone.class, "unknown zone 'Berlin'", "Europe/Berlin"),
                Arguments.of(WrongTick.class, "other parameters", "CronTick"),
                Arguments.of(CronForKeys.class, "PER_KEY", "instances = ONE"),
                Arguments.of(NoPlaceholder.class, "prices.topic", "Set that property"),
                Arguments.of(TwoPayloads.class, "other parameters", "one parameter for the payload"),
                Arguments.of(PoolOfKeys.class, "pool size 2", "instances = ONE"),
                Arguments.of(ContractWithoutKey.class, "MistakesTest$Cart", "KeyedActors<Cart>"),
                Arguments.of(KeysOfOne.class, "KeyedActors<", "Inject its contract"),
                Arguments.of(Asynchronous.class, "Async", "callAsync"),
                Arguments.of(Listening.class, "TransactionalEventListener", "ordinary bean"),
                Arguments.of(Consuming.class, "JmsListener", "ordinary bean"),
                Arguments.of(WrongImport.class, "jakarta.websocket.OnMessage", "io.actorboot.spring.OnMessage"),
                Arguments.of(Unproxyable.class, "is final", "Remove 'final'"));
    }

    @ParameterizedTest
    @MethodSource
    void aWrongClassIsNamedWithItsCure(Class<?> mistake, String problem, String cure, CapturedOutput output) {
        assertThat(analysisOf(output, mistake))
                .containsSubsequence("Description", problem, "Action", cure)
                .contains(mistake.getSimpleName());
    }

    @ParameterizedTest
    @ValueSource(classes = {DependsOnTheBean.class, InjectsTheClass.class, ComponentInjectsTheClass.class})
    void injectingAComponentsClassSaysWhatToInject(Class<?> mistake, CapturedOutput output) {
        assertThat(analysisOf(output, mistake))
                .containsSubsequence("OrderBook", "Action", "@Qualifier(\"order-book\") ActorRef");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        components.order-bok.restart=permanent | actor.components.order-bok matches no | [order-book]
        components.order-book.mailbox-capacty=1 | order-book.mailbox-capacty | mailbox-capacity
        components.order-book.mailbox-capacity=-1 | order-book.mailbox-capacity is -1 | 0 for unbounded
        components.order-book.supervisor=none | order-book.supervisor names 'none' | Declare
        components.order-book.significant=true | 'order-book' | REST_FOR_ONE
        components.order-book.mailbox-capacity= | mailbox-capacity has no value | remove
        supervisors.s= | actor.supervisors.s has no keys | strategy
        node.call-timout=1s | actor.node.call-timout | call-timeout
        node.call-timeout=0 | actor.node.call-timeout is 0ms | such as 5s
        node.call-timeout=soon | actor.node.call-timeout | not a valid duration
        node.io-memory=0 | actor.node.io-memory is 0B | such as 64MB
        node.io-memory=-1MB | actor.node.io-memory is -1048576B | such as 64MB
        node.io-memory=plenty | actor.node.io-memory | data size
        node.name=a@b@c | actor.node.name | shop@localhost
        supervisors.s.strategy=one-for-none | actor.supervisors.s.strategy | ONE_FOR_ONE
        supervisors.s.children=ledgr | s.children names 'ledgr' | [order-book, s]
        supervisors.s.backoff.min=1m | s.backoff.max is 10000ms | s.backoff.min
        supervisors.a.children=b;supervisors.b.children=a | cycle: a -> b -> a | Remove
        supervisors.a.children=order-book,order-book | child of 'a' and again | Name it once
        supervisors.order-book.period=1s | have one name | Rename
        supervisors.日本.period=1s | 日本 | brackets
        components.order-book.idle-timeout=1m | has no keys | PER_KEY
        components.order-book.pool-size=-1 | pool size -1 | order-book.pool-size
        components.order-book.budget=0 | order-book.budget is 0 | positive
        applications.a.mode=permanent | applications.a.members is [] | one or more
        applications.a.members=ledgr | a.members names 'ledgr' | [order-book]
        applications.a.members=order-book;applications.a.depends-on=b | 'a' depends on 'b' | depends-on
        applications.a.members=order-book;applications.a.depends-on=a | cycle: a -> a | depends-on
        applications.a.members=order-book;supervisors.s.children=order-book | child of 's' and again | once
        applications.a.members=order-book;components.order-book.start-timeout=1m | at most 15 s | Correct
        cron.n.target=order-book | actor.cron.n has no schedule | 0 3 * * *
        cron.n.schedule=@daily | actor.cron.n has no target | <component>-<method>
        cron.n.schedule=@daily;cron.n.target=ledgr | n.target names 'ledgr' | [order-book]
        cron.n.schedule=@daily;cron.n.target=order-book | no handler for a CronTick | @OnCron
        cron.n.shedule=@daily | actor.cron.n.shedule | schedule
        supervisors.s.children=order-book;supervisors.s.strategy=simple-one-for-one | does not fit | ON_DEMAND
        """)
    void aWrongPropertyIsNamedWithItsCure(String properties, String problem, String cure, CapturedOutput output) {
        String[] keys =
                Arrays.stream(properties.split(";")).map(key -> "actor." + key).toArray(String[]::new);
        assertThat(analysisOf(output, Apps.Journal.class, keys)).containsSubsequence(problem, cure);
    }
}
