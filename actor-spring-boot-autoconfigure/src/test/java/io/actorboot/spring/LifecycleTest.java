package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.EventListener;
import org.springframework.core.OverridingClassLoader;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

class LifecycleTest {

    static class Early {
        final CompletableFuture<ActorRef> async;
        final Throwable blocking;

        Early(@Qualifier("order-book") ActorRef book, ActorNode node) {
            book.send("one");
            node.ref("order-book").send("two");
            async = book.callAsync(Apps.SELF);
            blocking = catchThrowable(() -> book.call(Apps.SELF));
        }
    }

    @Test
    void mailSentBeforeTheStartIsKeptAndABlockingCallFailsAtOnce() {
        Apps.with(Early.class, Apps.OrderBook.class)
                .withPropertyValues("actor.node.call-timeout=1h", "actor.supervisors.above.children=order-book")
                .run(context -> {
                    Early early = context.getBean(Early.class);
                    assertThat(early.blocking)
                            .isInstanceOf(NoSuchActorException.class)
                            .hasMessageContaining("has not started yet");
                    assertThat(early.async.join())
                            .isEqualTo(Apps.info(context, "order-book").ref());
                    assertThat(Apps.journal(context)).containsExactly("+order-book", "one", "two");
                });
    }

    static class Resource implements DisposableBean, SmartInitializingSingleton {
        @Autowired
        Apps.Journal journal;

        @Override
        public void afterSingletonsInstantiated() {
            journal.add("singletons");
        }

        @Override
        public void destroy() {
            journal.add("resource destroyed");
        }
    }

    @RestController
    record Slow(@Qualifier("order-book") ActorRef book, Apps.Journal journal, ConfigurableApplicationContext context) {
        @GetMapping("/slow")
        String slow() {
            journal.add("request");
            Apps.eventually(() -> assertThat(journal.entries).contains("draining"));
            return book.call((Apps.Do<String>) ctx -> "answered");
        }

        @EventListener
        void listening(WebServerInitializedEvent event) {
            journal.add("server");
        }
    }

    /** Stops just before the web server begins to drain. */
    static class JustAboveTheServer implements SmartLifecycle {
        @Autowired
        Apps.Journal journal;

        @Override
        public void start() {}

        @Override
        public void stop() {
            journal.add("draining");
        }

        @Override
        public boolean isRunning() {
            return true;
        }
    }

    @EnableAutoConfiguration
    static class Web {}

    @Test
    void componentsRunBetweenTheSingletonsAndTheWebServer() throws Exception {
        ConfigurableApplicationContext context = new SpringApplicationBuilder(
                        Web.class,
                        Apps.Journal.class,
                        Resource.class,
                        Apps.OrderBook.class,
                        Slow.class,
                        JustAboveTheServer.class)
                .run("--server.port=0", "--server.address=127.0.0.1");
        List<Object> journal = Apps.journal(context);
        URI slow =
                URI.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + "/slow");
        try (context;
                HttpClient client = HttpClient.newHttpClient()) {
            var response = client.sendAsync(HttpRequest.newBuilder(slow).build(), HttpResponse.BodyHandlers.ofString());
            Apps.eventually(() -> assertThat(journal).contains("request"));
            context.close();
            assertThat(response.get().body()).isEqualTo("answered");
        }
        assertThat(journal)
                .containsExactly(
                        "singletons",
                        "+order-book",
                        "server",
                        "request",
                        "draining",
                        "-order-book",
                        "resource destroyed");
    }

    @Test
    void shutdownEndsJustInsideTheLifecyclesOwnTimeout() {
        Apps.with(Apps.OrderBook.class)
                .withPropertyValues("spring.lifecycle.timeout-per-shutdown-phase=600ms")
                .run(context -> {
                    ActorRef book = Apps.ref(context, "order-book");
                    CompletableFuture<ExitStatus> exit =
                            context.getBean(ActorNode.class).whenExited(book);
                    CountDownLatch begun = new CountDownLatch(1);
                    book.send((Apps.Do<Boolean>) ctx -> {
                        begun.countDown();
                        return new CountDownLatch(1).await(1, TimeUnit.HOURS);
                    });
                    begun.await();
                    context.close();
                    assertThat(exit.join().kind()).isEqualTo(ExitStatus.Kind.KILLED);
                });
    }

    @Test
    void theNodeIsNotPausedButCanBeStoppedAndStartedAgain() {
        Apps.with(Apps.OrderBook.class).run(context -> {
            ConfigurableApplicationContext source = context.getSourceApplicationContext();
            ActorRef book = context.getBean(ActorRef.class);
            ActorRef first = book.call(Apps.SELF);
            source.pause();
            assertThat(book.call(Apps.SELF)).isEqualTo(first);
            source.restart();
            assertThat(book.call(Apps.SELF)).isEqualTo(first);
            source.stop();
            assertThat(book.send("stopped")).isEqualTo(Delivery.NO_SUCH_ACTOR);
            source.start();
            assertThat(book.call(Apps.SELF)).isNotEqualTo(first);
        });
    }

    @Test
    void twoContextsInOneJvmDoNotClash() {
        Apps.with(Apps.OrderBook.class).run(first -> {
            Apps.with(Apps.OrderBook.class).run(second -> {
                second.getBean(ActorRef.class).send("to the second");
                assertThat(second.getBean(ActorRef.class).call(Apps.SELF))
                        .isNotEqualTo(first.getBean(ActorRef.class).call(Apps.SELF));
            });
            first.getBean(ActorRef.class).call(Apps.SELF);
            assertThat(Apps.journal(first)).containsExactly("+order-book");
        });
    }

    /** Loads the component and its contract anew, as DevTools does on a restart. */
    private static ClassLoader restartLoader() {
        return new OverridingClassLoader(LifecycleTest.class.getClassLoader()) {
            @Override
            protected boolean isEligibleForOverriding(String className) {
                return className.startsWith(Reloaded.class.getName());
            }
        };
    }

    @Test
    void twentyRestartsLeaveNoThreadOrClassLoader() throws Exception {
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        for (int n = 0; n < 20; n++) {
            loaders.add(runOnce(restartLoader()));
        }
        Apps.eventually(() -> assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("actor-")));
        Apps.eventually(() -> {
            // Spring's own caches, which DevTools empties too.
            ResolvableType.clearCache();
            AnnotationUtils.clearCache();
            ReflectionUtils.clearCache();
            System.gc();
            assertThat(loaders).allMatch(loader -> loader.refersTo(null));
        });
    }

    private static WeakReference<ClassLoader> runOnce(ClassLoader loader) throws Exception {
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
            context.setClassLoader(loader);
            context.register(loader.loadClass(Reloaded.class.getName()), ActorAutoConfiguration.class);
            context.refresh();
            assertThat(context.getBean(Supplier.class).get()).isSameAs(loader);
        }
        return new WeakReference<>(loader);
    }

    @Lazy
    static class LazyResource {
        LazyResource(Apps.Journal journal) {
            journal.add(Thread.currentThread());
        }
    }

    @ActorComponent(name = "later", instances = Instances.ON_DEMAND)
    static class NeedsALazyBean extends Apps.Journaling {
        NeedsALazyBean(LazyResource resource, List<Runnable> none, @Value("${absent:7}") int setting) {}
    }

    @Test
    void aLazyDependencyIsMadeByTheStartingThread() {
        Apps.with(LazyResource.class, NeedsALazyBean.class).run(context -> {
            context.getBean(ActorNode.class).spawn("later", SpawnOptions.defaults());
            assertThat(Apps.journal(context)).containsExactly(Thread.currentThread(), "+nameless");
        });
    }

    @Test
    void aChildContextLeavesItsParentsActorsToIt() {
        Apps.with(Apps.OrderBook.class)
                .withPropertyValues(
                        "actor.components.order-book.mailbox-capacity=5", "actor.supervisors.above.children=order-book")
                .run(parent -> Apps.RUNNER
                        .withParent(parent)
                        .run(child -> assertThat(
                                        child.getBean(ActorNode.class).stats().processes())
                                .as("only its root")
                                .isEqualTo(1)));
    }
}
