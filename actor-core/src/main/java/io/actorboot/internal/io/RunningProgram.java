package io.actorboot.internal.io;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.io.ExternalProgram;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.StderrReceived;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.InboundFlow;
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
import org.jspecify.annotations.Nullable;

/**
 * One run of an {@link ExternalProgram}. Each pipe has a platform thread, since a virtual one would hold its carrier.
 */
public final class RunningProgram implements MetaProcess {

    private final Launch launch;
    private final StreamOptions options;
    private @Nullable Parts parts;

    public RunningProgram(Launch launch, StreamOptions options) {
        this.launch = launch;
        this.options = options;
    }

    @Override
    public void onStart(MetaContext ctx) throws IOException {
        ProgramOutput.Room room = new ProgramOutput.Room();
        InboundFlow inlet = new InboundFlow(ctx, options.target(), room::wake);
        Process process = launch.start(ctx.env());
        ProgramInput input = new ProgramInput(
                process.getOutputStream(), "The program " + launch.command().getFirst(), ctx);
        ProgramOutput output =
                new ProgramOutput(process.getInputStream(), options.framing(), inlet, room, inlet::passFrame, ctx);
        ProgramOutput errors = new ProgramOutput(
                process.getErrorStream(),
                TextFraming.errorLines(Framer.Source.of(options.framing()).charset()),
                inlet,
                room,
                line -> inlet.pass(
                        new StderrReceived(ctx.self(), line.toString()),
                        line.toString().length()),
                ctx);
        parts = new Parts(
                process,
                new ProcessTree(process),
                inlet,
                new OutboundFlow(ctx, options, input),
                input,
                output,
                errors,
                room);
        StreamInfo facts = new StreamInfo(
                Optional.empty(), Optional.empty(), Optional.empty(), "", Map.of(), Optional.ofNullable(options.tag()));
        inlet.greet(facts);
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
        String flaw = parts().output().flawOfItsEnd();
        ExitStatus.Kind kind = exit.code() == 0 && flaw.isEmpty() ? ExitStatus.Kind.NORMAL : ExitStatus.Kind.FAILED;
        parts().inlet().end(ExitStatus.of(kind, exit.getMessage() + flaw, exit));
        new CountDownLatch(1).await(); // until that stops it: to return would end it normally
    }

    @Override
    public void onMessage(MetaContext ctx, Object message) {
        parts().outlet().onMessage(message);
    }

    @Override
    public CompletableFuture<Boolean> onCall(MetaContext ctx, Object request) {
        return parts().outlet().onCall(request);
    }

    @Override
    public Map<String, String> onInspect(MetaContext ctx) {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("command", launch.command().getFirst()); // its arguments may be secret
        entries.put("pid", String.valueOf(parts().process().pid()));
        entries.put(
                "bytesIn",
                String.valueOf(parts().output().bytesRead() + parts().errors().bytesRead()));
        return parts().outlet().describe(entries);
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) {
        Parts all = parts();
        all.outlet().close();
        all.room().close();
        try {
            all.tree().end(all.input()::end);
        } finally {
            all.inlet().disconnect(status);
        }
    }

    private record Parts(
            Process process,
            ProcessTree tree,
            InboundFlow inlet,
            OutboundFlow outlet,
            ProgramInput input,
            ProgramOutput output,
            ProgramOutput errors,
            ProgramOutput.Room room) {}
}
