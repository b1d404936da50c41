package io.actorboot.net.internal.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoop;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class NettyEventLoopsTest {

    @Test
    void aLoopGoesOnAfterThereWasNoMemoryToLogAFailedTask() throws Exception {
        NettyEventLoops loops = new NettyEventLoops("recovering", 1);
        EventLoop loop = loops.onServer(false).next();
        CountDownLatch failed = new CountDownLatch(1);
        try {
            loop.execute(() -> {
                throw new IllegalStateException() {
                    @Override
                    public String getMessage() {
                        failed.countDown();
                        throw new OutOfMemoryError("for this test");
                    }
                };
            });
            assertThat(failed.await(30, TimeUnit.SECONDS)).isTrue();

            assertThat(loop.submit(loop::isShuttingDown).get(30, TimeUnit.SECONDS))
                    .isFalse();
        } finally {
            loops.close();
        }
    }
}
