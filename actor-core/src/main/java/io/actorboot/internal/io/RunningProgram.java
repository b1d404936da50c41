package io.actorboot.internal.io;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.Framing;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.StderrReceived;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.InboundFlow;
import io.actorboot.spi.io.IoAccount;
import io.actorboot.spi.io.OutboundFlow;
import io.actorboot.spi.io.ProgramExit;
import io.actorboot.spi.io.StreamInfo;
import io.actorboot.spi.io.StreamOptions;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run of an {@link ExternalProgram}. Each pipe has a platform thread, because a virtual thread would hold its
 * carrier while it blocks on a pipe.
 */
public final class RunningProgram implements MetaProcess {

    /** The memory of the two read buffers, and of the JDK's buffers for the three pipes. */
    private static final int OVERHEAD = 2 * ProgramOutput.CHUNK + (32 << 10);

    private final ProgramCommand launch;
    private final StreamOptions options;
    private volatile @Nullable Parts parts;

    public RunningProgram(ProgramCommand launch, StreamOptions options) {
        this.launch = launch;
        this.options = options;
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException {
        IoAccount account = NodeSpi.of(MetaSpi.of(ctx).node())
                .ioMemory()
                .open("the program " + launch.command().getFirst(), () -> cutOff(ctx));
        try {
            account.setOverhead(OVERHEAD);
            start(ctx, account);
        } catch (IOException | RuntimeException | Error e) {
            account.close();
            throw e;
        }
    }

    private void cutOff(MetaContext ctx) {
        ctx.stop(InboundFlow.CUT_OFF);
        Parts started = parts;
        if (started != null) {
            started.input().abort();
        }
    }

    private void start(MetaContext ctx, IoAccount account) throws IOException {
        ProgramOutput.ReadGate gate = new ProgramOutput.ReadGate(ctx, options, account);
        InboundFlow inbound = gate.inbound;
        Process process = launch.start(ctx.env());
        ProgramInput input = new ProgramInput(
                process.getOutputStream(), "The program " + launch.command().getFirst(), ctx, account);
        ProgramOutput output =
                new ProgramOutput(process.getInputStream(), options.framing(), gate, inbound::deliverFrame, ctx);
        Framing errorFraming =
                TextFraming.errorLines(Framer.Source.of(options.framing()).charset());
        Consumer<Object> passErrorLine = frame -> {
            String line = frame.toString();
            inbound.deliverText(new StderrReceived(ctx.self(), line), line.length());
        };
        ProgramOutput errors = new ProgramOutput(process.getErrorStream(), errorFraming, gate, passErrorLine, ctx);
        OutboundFlow outbound = new OutboundFlow(ctx, options, account, input);
        parts = new Parts(process, new ProcessTree(process), outbound, input, output, errors, gate, account);
        StreamInfo info = new StreamInfo(
                Optional.empty(), Optional.empty(), Optional.empty(), "", Map.of(), Optional.ofNullable(options.tag()));
        inbound.sendConnected(info);
        for (Runnable pipe : List.of(input, output, errors)) {
            Thread.ofPlatform()
                    .daemon()
                    .name("actor-program-" + MetaSpi.of(ctx).node().name())
                    .start(pipe);
        }
    }

    private Parts parts() {
        return requireNonNull(parts);
    }

    @Override
    public void run(MetaContext ctx) throws InterruptedException {
        ProgramExit exit = new ProgramExit(parts().tree().awaitExit());
        parts().output().awaitEnd();
        parts().errors().awaitEnd();
        String problem = parts().output().endOfStreamProblem();
        ExitStatus.Kind kind = exit.code() == 0 && problem.isEmpty() ? ExitStatus.Kind.NORMAL : ExitStatus.Kind.FAILED;
        parts().gate().inbound.end(ExitStatus.of(kind, exit.getMessage() + problem, exit));
        new CountDownLatch(1).await(); // wait to be stopped, because returning would mean a normal exit
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        parts().outbound().onMessage(message);
    }

    @Override
    public CompletableFuture<Boolean> onCall(MetaContext ctx, Object request) {
        return parts().outbound().onCall(request);
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("command", launch.command().getFirst()); // its arguments may be secret
        entries.put("pid", String.valueOf(parts().process().pid()));
        entries.put(
                "bytesIn",
                String.valueOf(parts().output().bytesRead() + parts().errors().bytesRead()));
        return parts().outbound().describe(entries);
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        Parts all = parts();
        all.outbound().close();
        all.gate().close();
        all.output().discardInput();
        all.errors().discardInput();
        try {
            all.tree().end(all.input()::end);
        } finally {
            all.input().abort();
            all.account().close();
            all.gate().inbound.disconnect(status);
        }
    }

    private record Parts(
            Process process,
            ProcessTree tree,
            OutboundFlow outbound,
            ProgramInput input,
            ProgramOutput output,
            ProgramOutput errors,
            ProgramOutput.ReadGate gate,
            IoAccount account) {}
}
