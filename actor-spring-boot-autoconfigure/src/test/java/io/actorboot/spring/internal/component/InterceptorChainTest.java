package io.actorboot.spring.internal.component;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.TopicOptions;
import io.actorboot.log.LogEntry;
import io.actorboot.log.SinkOptions;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnInspect;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.OnStop;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class InterceptorChainTest {

    private final Trace trace = new Trace();

    static final class Trace {
        final List<String> steps = new CopyOnWriteArrayList<>();
        final List<ComponentInvocation> invocations = new CopyOnWriteArrayList<>();
    }

    @ActorContract
    interface Greeter {
        String greet(String name);
    }

    @ActorComponent(name = "annotated", instances = Instances.ON_DEMAND)
    record Annotated(Trace trace) implements Greeter {
        @OnStart
        void started() {
            trace.steps.add("bean");
        }

        @OnMessage
        void note(String text) {
            trace.steps.add("bean");
        }

        @OnCall(rejectsWith = ArithmeticException.class)
        int divide(Integer divisor, ActorContext ctx) {
            trace.steps.add("bean");
            return 12 / divisor;
        }

        @Override
        public String greet(String name) {
            trace.steps.add("bean");
            return "hello " + name;
        }

        @OnEvent(topic = "news")
        void read(String headline) {
            trace.steps.add("bean");
        }

        @OnInspect
        Map<String, String> show() {
            trace.steps.add("bean");
            return Map.of("mood", "fine");
        }

        @OnStop
        void stopped() {
            trace.steps.add("bean");
        }
    }

    @ActorComponent(name = "plain", instances = Instances.ON_DEMAND)
    record Plain(Trace trace) implements Actor {
        @Override
        public void onStart(ActorContext ctx) {
            trace.steps.add("bean");
            ctx.log().becomeSink("plain", SinkOptions.defaults());
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            trace.steps.add("bean");
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            trace.steps.add("bean");
            return request;
        }

        @Override
        public void onLog(ActorContext ctx, LogEntry entry) {
            trace.steps.add("bean");
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            trace.steps.add("bean");
        }
    }

    private UnaryOperator<InterceptorChain> recording(String name) {
        return next -> invocation -> {
            if (name.equals("outer")) {
                trace.invocations.add(invocation);
            }
            trace.steps.add(
                    name + " " + invocation.kind() + " " + invocation.method().getName());
            try {
                return next.proceed(invocation);
            } catch (RuntimeException e) {
                trace.steps.add(name + " saw " + e.getClass().getSimpleName());
                throw e;
            } finally {
                trace.steps.add(name + " done");
            }
        };
    }

    /** Spawns the component with two recording interceptors in its chain. */
    private void run(Class<?> type, BiConsumer<ActorNode, ActorRef> test) {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(ActorAutoConfiguration.class))
                .withBean(Trace.class, () -> trace)
                .withUserConfiguration(type)
                .run(context -> {
                    BeanComponent found =
                            context.getBean(ComponentCatalog.class).components().getFirst();
                    InterceptorChain chain = InterceptorChain.of(
                            found.definition().actorClass(), List.of(recording("outer"), recording("inner")));
                    BeanComponent recorded = new BeanComponent(
                            found.definition(),
                            found.settings(),
                            found.beans(),
                            chain,
                            found.processInterceptor(),
                            found.startFailure(),
                            found.inCluster(),
                            null);
                    ActorNode node = context.getBean(ActorNode.class);
                    test.accept(node, node.spawn(recorded, SpawnOptions.defaults()));
                });
    }

    /** Asserts that exactly one invocation has passed both interceptors and the bean since the last check. */
    private ComponentInvocation passedOnce(String callback) {
        await().pollInterval(Duration.ofMillis(5)).until(() -> trace.steps.contains("outer done"));
        List<String> steps = new ArrayList<>(trace.steps);
        trace.steps.clear();
        assertThat(steps).containsExactly("outer " + callback, "inner " + callback, "bean", "inner done", "outer done");
        return trace.invocations.getLast();
    }

    @Test
    void eachAnnotatedCallbackPassesTheChainOnceAndInOrder() {
        run(Annotated.class, (node, ref) -> {
            ComponentInvocation start = passedOnce("START onStart");
            assertThat(start.bean()).isInstanceOf(Annotated.class);
            assertThat(start.context()).isNotNull();

            for (String text : List.of("selects the handler", "uses the cached handler")) {
                ref.send(text);
                assertThat(passedOnce("MESSAGE note").message()).isEqualTo(text);
            }
            assertThat(ref.call(4, Integer.class)).isEqualTo(3);
            assertThat(passedOnce("CALL divide").message()).isEqualTo(4);
            ref.send(6);
            passedOnce("MESSAGE divide");
            assertThat(ref.as(Greeter.class).greet("Ada")).isEqualTo("hello Ada");
            passedOnce("CONTRACT greet");

            node.spawn(() -> new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    ctx.registerTopic("news", TopicOptions.defaults().withBuffer(1))
                            .publish("extra");
                }
            });
            assertThat(passedOnce("EVENT read").message())
                    .isInstanceOfSatisfying(
                            Event.class, event -> assertThat(event.payload()).isEqualTo("extra"));

            Map<String, String> shown;
            do { // An answer that comes too late is replaced by the process's stack.
                shown = node.inspect(ref);
                passedOnce("INSPECT onInspect");
            } while (shown.containsKey("stack"));
            assertThat(shown).containsEntry("mood", "fine");
            node.exit(ref, ExitStatus.SHUTDOWN);
            assertThat(passedOnce("STOP onStop").message()).isInstanceOf(ExitStatus.class);
        });
    }

    @Test
    void eachCallbackOfActorPassesTheChainOnceAndInOrder() {
        run(Plain.class, (node, ref) -> {
            passedOnce("START onStart");
            ref.send("text");
            passedOnce("MESSAGE onMessage");
            assertThat(ref.call("echo", String.class)).isEqualTo("echo");
            passedOnce("CALL onCall");
            node.spawn(() -> new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    ctx.log().error("a line for the sink");
                }
            });
            assertThat(passedOnce("LOG onLog").message()).isInstanceOf(LogEntry.class);
            node.exit(ref, ExitStatus.SHUTDOWN);
            passedOnce("STOP onStop");
        });
    }

    @Test
    void anInterceptorSeesARejectionBeforeItBecomesAFailedCall() {
        run(Annotated.class, (node, ref) -> {
            passedOnce("START onStart");

            assertThatThrownBy(() -> ref.call(0, Integer.class)).isInstanceOf(ArithmeticException.class);

            assertThat(trace.steps)
                    .containsSubsequence("bean", "inner saw ArithmeticException", "outer saw ArithmeticException");
            assertThat(ref.call(1, Integer.class)).isEqualTo(12);
        });
    }
}
