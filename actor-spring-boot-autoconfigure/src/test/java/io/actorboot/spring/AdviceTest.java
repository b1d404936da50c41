package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContract;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.annotation.Observed;
import io.micrometer.observation.aop.ObservedAspect;
import jakarta.annotation.PreDestroy;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Positive;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.AuthenticationException;
import org.springframework.validation.annotation.Validated;
import org.springframework.validation.beanvalidation.MethodValidationPostProcessor;
import org.springframework.web.server.ResponseStatusException;

/** Handlers are reached through the bean's proxy. */
class AdviceTest {

    @ActorContract
    interface Prices {
        int lookUp(@Positive int item);

        void remove(int item);
    }

    record Quote(@Positive int item) implements Request<Integer> {}

    record Fail(RuntimeException with) implements Request<Void> {}

    record Secret() implements Request<String> {}

    @ActorComponent("prices")
    @Validated
    static class PricesActor implements Prices {
        private final Apps.Journal journal;
        private int lookUps;

        PricesActor(Apps.Journal journal) {
            this.journal = journal;
        }

        @Override
        @Cacheable("prices")
        public int lookUp(int item) {
            return ++lookUps;
        }

        @Override
        @OnCall(rejectsWith = UnsupportedOperationException.class)
        public void remove(int item) {
            throw new UnsupportedOperationException();
        }

        @OnCall
        @Observed(name = "quoting")
        int quote(@Valid Quote quote) {
            return lookUps;
        }

        @OnCall(rejectsWith = IllegalArgumentException.class)
        void fail(Fail fail) {
            throw fail.with();
        }

        @OnCall
        @PreAuthorize("hasRole('ADMIN')")
        String secret(Secret secret) {
            return "secret";
        }

        @PreDestroy
        private void destroyed() {
            journal.add("destroyed after " + lookUps);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableCaching
    @EnableMethodSecurity
    @EnableAspectJAutoProxy
    static class Advice {
        @Bean
        static MethodValidationPostProcessor validation() {
            return new MethodValidationPostProcessor();
        }

        @Bean
        CacheManager caches() {
            return new ConcurrentMapCacheManager();
        }

        @Bean
        ObservedAspect observed(Apps.Journal journal) {
            ObservationRegistry registry = ObservationRegistry.create();
            registry.observationConfig().observationHandler(new ObservationHandler<>() {
                @Override
                public void onStop(Observation.Context observed) {
                    journal.add(observed.getName());
                }

                @Override
                public boolean supportsContext(Observation.Context observed) {
                    return true;
                }
            });
            return new ObservedAspect(registry);
        }
    }

    private final ApplicationContextRunner runner = Apps.with(Advice.class, PricesActor.class);

    @Test
    void cachingAndObservationWorkAndTheBeanBehindTheProxyIsDestroyed() {
        runner.run(context -> {
            Prices prices = context.getBean(Prices.class);
            List<Object> journal = Apps.journal(context);
            assertThat(List.of(prices.lookUp(1), prices.lookUp(1), prices.lookUp(2)))
                    .containsExactly(1, 1, 2);
            assertThat(Apps.ref(context, "prices").call(new Quote(1))).isEqualTo(2);
            context.close();
            assertThat(journal).containsExactly("quoting", "destroyed after 2");
        });
    }

    @Test
    void rejectionsAnswerTheCallerWithoutACrash() {
        runner.run(context -> {
            ActorRef ref = Apps.ref(context, "prices");
            Prices prices = context.getBean(Prices.class);
            assertThatThrownBy(() -> prices.lookUp(-1)).isInstanceOf(ConstraintViolationException.class);
            assertThatThrownBy(() -> ref.call(new Quote(-1))).isInstanceOf(ConstraintViolationException.class);
            assertThatThrownBy(() -> ref.call(new Secret())).isInstanceOf(AuthenticationException.class);
            assertThatThrownBy(() -> prices.remove(1)).isInstanceOf(UnsupportedOperationException.class);
            for (RuntimeException rejection : List.of(
                    new NumberFormatException(),
                    new AccessDeniedException("no"),
                    new ResponseStatusException(HttpStatus.GONE))) {
                assertThatThrownBy(() -> ref.call(new Fail(rejection))).isSameAs(rejection);
            }
            assertThat(context.getBean(ActorNode.class).stats().spawned()).isEqualTo(2);
            assertThatThrownBy(() -> ref.call(new Fail(new UnsupportedOperationException())))
                    .isInstanceOf(ActorCrashedException.class);
        });
    }
}
