package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.resilience.annotation.ConcurrencyLimit;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableReactiveMethodSecurity;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Advice that calls a handler on another thread. */
@ExtendWith(OutputCaptureExtension.class)
class ProcessGuardTest {

    @Retention(RetentionPolicy.RUNTIME)
    @interface Elsewhere {}

    @ActorContract
    interface Counter {
        Mono<Integer> checked(int expected);

        CompletableFuture<Integer> cached(int expected);

        Flux<Integer> streamed();

        int moved();

        int count();

        CompletableFuture<Integer> promised();

        void keepPromise();

        String switchLocale(String tag);
    }

    @ActorComponent("counter")
    static class CounterActor implements Counter {

        private final CompletableFuture<Integer> promise = new CompletableFuture<>();
        private int count;

        /** It throws outside a process, and if the calls have come out of order. */
        private int increment(int expected) {
            ActorContext.current();
            assertThat(count).isEqualTo(expected);
            return ++count;
        }

        @Override
        @PreAuthorize("@doorman.admits(#expected)")
        public Mono<Integer> checked(int expected) {
            return Mono.just(increment(expected));
        }

        @Override
        @Caching(cacheable = @Cacheable(cacheNames = "counts", sync = true))
        public CompletableFuture<Integer> cached(int expected) {
            return CompletableFuture.completedFuture(increment(expected));
        }

        @Override
        @PreAuthorize("@doorman.admits(0)")
        public Flux<Integer> streamed() {
            return Flux.just(increment(count));
        }

        @Override
        @Elsewhere
        public int moved() {
            return ++count;
        }

        @Override
        @Cacheable(cacheNames = "promises", sync = true)
        public CompletableFuture<Integer> promised() {
            return promise;
        }

        @Override
        public void keepPromise() {
            promise.complete(7);
        }

        @Override
        public String switchLocale(String tag) {
            Locale before = LocaleContextHolder.getLocale();
            LocaleContextHolder.setLocale(Locale.forLanguageTag(tag));
            return before.toLanguageTag();
        }

        @Override
        public int count() {
            return count;
        }
    }

    public static class Doorman {
        public Mono<Boolean> admits(int number) {
            return Mono.just(number >= 0).publishOn(Schedulers.parallel());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableCaching
    @EnableReactiveMethodSecurity
    @EnableAspectJAutoProxy
    static class Advice {
        @Bean
        Doorman doorman() {
            return new Doorman();
        }

        @Bean
        CacheManager caches() {
            return new ConcurrentMapCacheManager();
        }
    }

    @Aspect
    static class OnAnotherThread {
        @Around("@annotation(io.actorboot.spring.ProcessGuardTest.Elsewhere)")
        Object move(ProceedingJoinPoint call) throws Exception {
            FutureTask<Object> task = new FutureTask<>(() -> {
                try {
                    return call.proceed();
                } catch (Throwable e) {
                    throw new IllegalStateException(e);
                }
            });
            Thread.startVirtualThread(task);
            return task.get();
        }
    }

    @ActorComponent(name = "limited", instances = Instances.PER_KEY)
    static class Limited {
        @OnMessage
        @ConcurrencyLimit(1)
        void note(String text) {}
    }

    private final ApplicationContextRunner runner = Apps.with(Advice.class, OnAnotherThread.class, CounterActor.class)
            .withPropertyValues("actor.node.call-timeout=60s");

    private static <T> Mono<T> signedIn(Mono<T> call) {
        return call.contextWrite(
                ReactiveSecurityContextHolder.withAuthentication(new TestingAuthenticationToken("ada", "", "USER")));
    }

    @Test
    void anAsynchronousCheckLosesNoUpdateAndKeepsTheOrder() {
        runner.run(context -> {
            Counter counter = context.getBean(Counter.class);

            List<CompletableFuture<Integer>> calls = IntStream.range(0, 2_000)
                    .mapToObj(n -> signedIn(counter.checked(n)).toFuture())
                    .toList();

            assertThat(calls.getLast().join()).isEqualTo(2_000);
            assertThatThrownBy(signedIn(counter.checked(-1))::block).isInstanceOf(AccessDeniedException.class);
            assertThat(counter.count()).isEqualTo(2_000);
            assertThatThrownBy(signedIn(counter.checked(5))::block).isInstanceOf(ActorCrashedException.class);
            assertThat(counter.count()).isZero();
        });
    }

    @Test
    void aCachedFutureIsComputedInItsProcessAndOnlyOnce() {
        runner.run(context -> {
            Counter counter = context.getBean(Counter.class);

            List<CompletableFuture<Integer>> calls = IntStream.range(0, 2_000)
                    .mapToObj(n -> counter.cached(n / 2))
                    .toList();

            assertThat(calls.getLast().join()).isEqualTo(1_000);
            assertThat(counter.count()).isEqualTo(1_000);
        });
    }

    @Test
    void aCachedFutureThatALaterMessageCompletesDoesNotBlockItsProcess() {
        runner.run(context -> {
            Counter counter = context.getBean(Counter.class);
            List<CompletableFuture<Integer>> calls = List.of(counter.promised(), counter.promised());

            counter.keepPromise();

            assertThat(calls).extracting(CompletableFuture::join).containsExactly(7, 7);
        });
    }

    @Test
    void aLocaleEndsWithItsHandlerAndAResolverMayFailOrCallAnActor() {
        runner.run(context -> {
            Counter counter = context.getBean(Counter.class);
            String usual = Locale.getDefault().toLanguageTag();
            try {
                assertThat(IntStream.range(0, 100).mapToObj(n -> counter.switchLocale("fi")))
                        .containsOnly(usual);
                LocaleContextHolder.setLocaleContext(() -> counter.count() == 0 ? Locale.ITALY : null);
                assertThat(counter.switchLocale("fi")).isEqualTo("it-IT");
                LocaleContextHolder.setLocaleContext(() -> {
                    throw new IllegalStateException("the request has ended");
                });
                assertThat(counter.switchLocale("fi")).isEqualTo(usual);
            } finally {
                LocaleContextHolder.resetLocaleContext();
            }
        });
    }

    @Test
    void aBodyThatIsCalledAfterItsCallbackRunsAsATaskOfItsProcess() {
        runner.run(context -> {
            Flux<Integer> later = context.getBean(Counter.class).streamed();

            assertThat(signedIn(later.collectList()).block()).containsExactly(1);
        });
    }

    @Test
    void aBlockingMethodThatIsMovedToAnotherThreadFailsOnlyItsCall() {
        runner.run(context -> {
            Counter counter = context.getBean(Counter.class);
            counter.cached(0).join();

            assertThatThrownBy(counter::moved)
                    .isInstanceOf(ActorException.class)
                    .isNotInstanceOf(ActorCrashedException.class)
                    .hasMessageContainingAll("moved has not run", "outside its process", "ordinary bean");
            assertThat(counter.count()).isOne();
        });
    }

    @Test
    void aConcurrencyLimitGetsAWarning(CapturedOutput output) {
        Apps.with(Limited.class).run(context -> assertThat(context).hasNotFailed());

        assertThat(output).contains("'limited'", "has @ConcurrencyLimit", "in memory");
    }
}
