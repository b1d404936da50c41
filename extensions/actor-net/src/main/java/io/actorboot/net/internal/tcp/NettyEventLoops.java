package io.actorboot.net.internal.tcp;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.nio.channels.spi.SelectorProvider;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import reactor.netty.resources.LoopResources;

/**
 * The event loops of one node, which start when the first socket is opened. They use NIO, so that no native library is
 * loaded.
 */
public final class NettyEventLoops implements LoopResources {

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

    private final EventLoopGroup group;
    private final Set<Channel> channels = ConcurrentHashMap.newKeySet();

    public NettyEventLoops(String threadName) {
        // Use at most half of the cores, because the actors need the rest.
        this(threadName, Math.clamp(Runtime.getRuntime().availableProcessors() / 2, 1, 4));
    }

    public NettyEventLoops(String threadName, int count) {
        ThreadFactory threads = task -> new EventLoopThread(task, threadName);
        this.group =
                new MultiThreadIoEventLoopGroup(
                        count,
                        threads,
                        NioIoHandler.newFactory(SelectorProvider.provider(), () -> EventLoopThread::selectStrategy)) {
                    @Override
                    protected IoEventLoop newChild(Executor executor, IoHandlerFactory handlers, Object... arguments) {
                        return new RecoveringEventLoop(this, executor, handlers);
                    }
                };
    }

    /** Returns false if the node has closed. All sockets are then closed too, so the task is not needed. */
    public static boolean executeUnlessClosed(Executor loop, Runnable task) {
        try {
            loop.execute(task);
            return true;
        } catch (RejectedExecutionException closed) {
            return false;
        }
    }

    /** Registers a channel, so that {@link #close} gives it time to finish writing. */
    public void track(Channel channel) {
        channels.add(channel);
        var unused = channel.closeFuture().addListener(closed -> channels.remove(channel));
    }

    @Override
    public EventLoopGroup onServer(boolean useNative) {
        return group;
    }

    @Override
    public <C extends Channel> C onChannel(Class<C> type, EventLoopGroup loop) {
        if (type.isAssignableFrom(NioSocketChannel.class)) {
            return type.cast(new NioSocketChannel());
        }
        return type.cast(
                type.isAssignableFrom(NioDatagramChannel.class)
                        ? new NioDatagramChannel()
                        : new NioServerSocketChannel());
    }

    public void close() {
        long deadline = System.nanoTime() + CLOSE_TIMEOUT.toNanos();
        channels.forEach(channel ->
                channel.closeFuture().awaitUninterruptibly(deadline - System.nanoTime(), TimeUnit.NANOSECONDS));
        var unused = group.shutdownGracefully(0, CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .awaitUninterruptibly(2 * CLOSE_TIMEOUT.toMillis());
    }

    /** Netty ends a loop after an error such as a lack of memory, and never starts it again. This loop carries on. */
    private static final class RecoveringEventLoop extends SingleThreadIoEventLoop {

        private static final Duration PAUSE_AFTER_ERROR = Duration.ofMillis(10);

        RecoveringEventLoop(IoEventLoopGroup group, Executor executor, IoHandlerFactory handlers) {
            super(group, executor, handlers);
        }

        @Override
        protected void run() {
            while (true) {
                try {
                    super.run();
                    return;
                } catch (VirtualMachineError e) {
                    LockSupport.parkNanos(PAUSE_AFTER_ERROR.toNanos()); // logging would need memory too
                }
            }
        }
    }
}
