package io.actorboot.spring.internal.context;

import io.actorboot.spi.AsyncType;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import io.micrometer.observation.Observation;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.FlowAdapters;
import org.reactivestreams.Publisher;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Lets contracts and handlers return a {@code Mono}. A contract's {@code Mono} makes its call on each subscription,
 * with the subscriber's authentication.
 */
public final class MonoType implements AsyncType {

    private MonoType() {}

    static void installOn(NodeSetup node, @Nullable MessageContext security) {
        node.addAsyncType(new MonoType());
        node.addStreamType(new FluxType(security));
    }

    /**
     * Makes the call on subscription. Cancelling the subscription never withdraws the request.
     *
     * @param cancelsFuture whether it cancels the call's future, which tells a handler that has asked for that
     */
    public static <T> Mono<T> call(Supplier<? extends CompletableFuture<? extends T>> call, boolean cancelsFuture) {
        return MonoType.<T>begin(call).flatMap(future -> Mono.fromFuture(future, !cancelsFuture));
    }

    private static <T> Mono<CompletableFuture<? extends T>> begin(
            Supplier<? extends CompletableFuture<? extends T>> call) {
        return Mono.deferContextual(context -> {
            Supplier<? extends CompletableFuture<? extends T>> localized = () -> inLocaleOf(context, call);
            return CallerContextSetup.HAS_CONTEXT_PROPAGATION
                    ? callInTrace(() -> ThreadLocalCarrier.withValuesFrom(context, localized))
                    : callInTrace(localized);
        });
    }

    /** Returns a context of Reactor from which calls take their locale. It is resolved only for a call. */
    public static Context contextOfLocale(Supplier<LocaleContext> locale) {
        return Context.of(LocaleSource.class, new LocaleSource(locale));
    }

    private record LocaleSource(Supplier<LocaleContext> supplier) {}

    private static <T> T inLocaleOf(ContextView context, Supplier<T> code) {
        LocaleSource source = context.getOrDefault(LocaleSource.class, null);
        if (source == null || LocaleContextHolder.getLocaleContext() != null) {
            return code.get();
        }
        LocaleContextHolder.setLocaleContext(source.supplier().get());
        try {
            return code.get();
        } finally {
            LocaleContextHolder.resetLocaleContext();
        }
    }

    private static <T> Mono<CompletableFuture<? extends T>> callInTrace(
            Supplier<? extends CompletableFuture<? extends T>> call) {
        return CallerContextSetup.HAS_TRACING ? Traced.call(call) : callAsUser(call);
    }

    private static <T> Mono<CompletableFuture<? extends T>> callAsUser(
            Supplier<? extends CompletableFuture<? extends T>> call) {
        return CallerContextSetup.HAS_SECURITY ? Secured.call(call) : atSubscription(call);
    }

    /** {@code Mono.fromSupplier} would wait for demand. */
    private static <T> Mono<T> atSubscription(Supplier<? extends T> call) {
        return Mono.defer(() -> Mono.just(call.get()));
    }

    /** Returns a context of Reactor that has the authentication, if there is one. */
    static Context contextOf(@Nullable Object authentication) {
        return authentication == null ? Context.empty() : Secured.contextOf(authentication);
    }

    /** Returns a context of Reactor that has this thread's authentication. */
    public static Context contextOfCurrentUser() {
        return CallerContextSetup.HAS_SECURITY ? Secured.contextOfCurrentUser() : Context.empty();
    }

    @Override
    public Class<?> type() {
        return Mono.class;
    }

    @Override
    public Object fromCall(Supplier<CompletableFuture<?>> call) {
        return MonoType.<Object>call(call, true);
    }

    @Override
    public Object streamFromCall(Class<?> type, Supplier<CompletableFuture<?>> call) {
        Flux<?> elements = MonoType.<Object>call(call, true)
                .flatMapMany(reply -> reply instanceof Flow.Publisher<?> flow
                        ? FlowAdapters.toPublisher(flow)
                        : (Publisher<?>) reply);
        return type == Flow.Publisher.class ? FlowAdapters.toFlowPublisher(elements) : elements;
    }

    @Override
    public CompletionStage<?> toStage(Object value) {
        return ((Mono<?>) value).contextWrite(contextOfCurrentUser()).toFuture();
    }

    /** A separate class, so that it is loaded only if Spring Security is present. */
    private static final class Secured {

        static <T> Mono<CompletableFuture<? extends T>> call(Supplier<? extends CompletableFuture<? extends T>> call) {
            return ReactiveSecurityContextHolder.getContext()
                    .<CompletableFuture<? extends T>>map(user -> {
                        var before = SecurityContextHolder.getContext();
                        SecurityContextHolder.setContext(user);
                        try {
                            return call.get();
                        } finally {
                            SecurityContextHolder.setContext(before);
                        }
                    })
                    .switchIfEmpty(atSubscription(call));
        }

        static Context contextOfCurrentUser() {
            Authentication user = SecurityContextHolder.getContext().getAuthentication();
            return MonoType.contextOf(user);
        }

        static Context contextOf(Object user) {
            return ReactiveSecurityContextHolder.withAuthentication((Authentication) user);
        }
    }

    /** A separate class, so that it is loaded only if Micrometer Tracing is present. */
    private static final class Traced {
        /** Puts the request's trace on the thread, which Reactor does only if the application has enabled that. */
        static <T> Mono<CompletableFuture<? extends T>> call(Supplier<? extends CompletableFuture<? extends T>> call) {
            return Mono.deferContextual(context -> callAsUser(() -> {
                try (Observation.Scope scope = context.getOrEmpty("micrometer.observation")
                        .map(found -> ((Observation) found).openScope())
                        .orElse(Observation.Scope.NOOP)) {
                    return call.get();
                }
            }));
        }
    }
}
