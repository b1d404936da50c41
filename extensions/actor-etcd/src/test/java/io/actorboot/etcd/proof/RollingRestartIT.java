package io.actorboot.etcd.proof;

import io.actorboot.etcd.Etcd;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.faults.BusyMember;
import io.actorboot.net.testing.faults.RollingRestartSuite;
import java.nio.file.Path;

class RollingRestartIT extends RollingRestartSuite {

    private EtcdServer etcd;

    @Override
    protected String startCoordinator(Path home) {
        etcd = EtcdServer.start(home);
        return etcd.url();
    }

    @Override
    protected void stopCoordinator() {
        etcd.close();
    }

    @Override
    protected Class<?> main() {
        return Node.class;
    }

    public static final class Node {
        public static void main(String[] args) throws Exception {
            BusyMember.run(args, Etcd.at(args[3]));
        }
    }
}
