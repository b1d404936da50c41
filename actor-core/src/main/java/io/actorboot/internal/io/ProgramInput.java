package io.actorboot.internal.io;

import io.actorboot.io.MetaContext;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.OutboundFlow;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes to a program's standard input, on a thread of its own. */
final class ProgramInput implements OutboundFlow.Sink, Runnable {

    /** A large message is written in slices, so that the budget can tell a slow program from a stalled program. */
    private static final int SLICE = 64 << 10;

    private static final Write END = new Write(new byte[0], failure -> {});

    private final BlockingQueue<Write> queue = new LinkedBlockingQueue<>();
    private final OutputStream pipe;
    private final String name;
    private final MetaContext ctx;
    private final IoAccount account;
    private volatile @Nullable IOException failure;

    ProgramInput(OutputStream pipe, String name, MetaContext ctx, IoAccount account) {
        this.pipe = pipe;
        this.name = name;
        this.ctx = ctx;
        this.account = account;
    }

    @Override
    public void write(byte[] bytes, int offset, boolean isText, Consumer<@Nullable Throwable> done) {
        queue.add(new Write(bytes, done));
    }

    @Override
    public void end() {
        queue.add(END);
    }

    @Override
    public void abort() {
        failure = new IOException("the program does not read");
        List<Write> dropped = new ArrayList<>();
        queue.drainTo(dropped);
        queue.add(END);
        dropped.forEach(write -> write.done().accept(failure));
    }

    @Override
    public void run() {
        try (pipe) {
            for (Write next = queue.take(); !next.equals(END); next = queue.take()) {
                writeUnlessBroken(next.bytes());
                next.done().accept(failure);
            }
        } catch (IOException | InterruptedException e) {
            ctx.log().debug("{} has closed its input", name, e);
        }
    }

    private void writeUnlessBroken(byte[] bytes) {
        try {
            for (int at = 0; at < bytes.length && failure == null; at += SLICE) {
                int count = Math.min(SLICE, bytes.length - at);
                pipe.write(bytes, at, count);
                pipe.flush();
                account.wrote(count);
            }
        } catch (IOException e) {
            ctx.log().warn("{} has not taken all that was written to it: {}", name, e.getMessage());
            failure = e;
        }
    }

    @Override
    public String toString() {
        return name;
    }

    @SuppressWarnings("ArrayRecordComponent") // only END is compared, by identity
    private record Write(byte[] bytes, Consumer<@Nullable Throwable> done) {}
}
