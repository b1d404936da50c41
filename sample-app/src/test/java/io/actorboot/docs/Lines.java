package io.actorboot.docs;

import io.actorboot.ExitStatus;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import java.io.BufferedReader;
import java.io.IOException;

record Lines(BufferedReader input) implements MetaProcess {
    @Override
    public void run(MetaContext ctx) throws IOException {
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            ctx.owner().send(line);
        }
    }

    @Override
    public void onStop(MetaContext ctx, ExitStatus status) throws IOException {
        input.close();
    }
}
