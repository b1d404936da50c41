package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorRef;
import io.netty.channel.DefaultEventLoop;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class EventLoopTest {

    @Test
    void aBlockingCallOnAThreadThatMustNotBlockPointsToCallAsync() {
        Apps.with(Apps.OrderBook.class).run(context -> {
            ActorRef book = context.getBean(ActorRef.class);
            Callable<Throwable> call = () -> catchThrowable(() -> book.call(Apps.SELF));
            DefaultEventLoop netty = new DefaultEventLoop();
            try {
                assertThat(List.of(
                                netty.submit(call).get(),
                                Mono.fromCallable(call)
                                        .subscribeOn(Schedulers.parallel())
                                        .block()))
                        .allSatisfy(thrown -> assertThat(thrown)
                                .isInstanceOf(IllegalStateException.class)
                                .hasMessageContaining("callAsync"));
                assertThat(Apps.info(context, "order-book").messages()).isZero();
                assertThat(netty.submit(() -> book.callAsync(Apps.SELF)).get().join())
                        .isNotNull();
                assertThat(Mono.fromCallable(call)
                                .subscribeOn(Schedulers.boundedElastic())
                                .block())
                        .isNull();
            } finally {
                netty.shutdownGracefully(0, 0, TimeUnit.SECONDS).sync();
            }
        });
    }
}
