package org.molten.kernels.cuda;

import static org.molten.kernels.cuda.CudaAdapter.check;

import java.util.ArrayList;
import java.util.List;
import jcuda.driver.CUgraph;
import jcuda.driver.CUgraphExec;
import jcuda.driver.CUgraphNode;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.molten.kernels.Device;
import org.molten.kernels.Launch;

/** A chain of kernels that one call launches. Only the nodes whose arguments have changed are updated before it. */
final class CudaGraph implements Launch {
    /** A guess, not a measurement: a graph of fewer kernels has little to save. */
    static final int LEAST_KERNELS = 3;

    /** Building a graph does not pay for work that is done only while a run is set up. */
    private static final int RUNS_BEFORE_BUILDING = 3;

    private final List<CudaLaunch> kernels;
    private final CUstream stream;
    private final Device owner;
    private final List<CUgraphNode> nodes = new ArrayList<>();
    private final CUgraphExec executable = new CUgraphExec();
    private int runs;

    CudaGraph(List<CudaLaunch> kernels, CUstream stream, Device owner) {
        this.kernels = kernels;
        this.stream = stream;
        this.owner = owner;
    }

    private void build() {
        CUgraph graph = new CUgraph();
        check(JCudaDriver.cuGraphCreate(graph, 0), "cuGraphCreate");
        owner.onClose(() -> check(JCudaDriver.cuGraphDestroy(graph), "cuGraphDestroy"));
        CUgraphNode[] before = {};
        for (CudaLaunch kernel : kernels) {
            CUgraphNode node = new CUgraphNode();
            check(
                    JCudaDriver.cuGraphAddKernelNode(
                            node, graph, before.length == 0 ? null : before, before.length, kernel.call),
                    "cuGraphAddKernelNode");
            nodes.add(node);
            before = new CUgraphNode[] {node};
        }
        check(JCudaDriver.cuGraphInstantiate(executable, graph, 0), "cuGraphInstantiate");
        owner.onClose(() -> check(JCudaDriver.cuGraphExecDestroy(executable), "cuGraphExecDestroy"));
    }

    @Override
    public void run() {
        if (runs < RUNS_BEFORE_BUILDING) {
            runs++;
            kernels.forEach(Launch::run);
            return;
        }
        if (nodes.isEmpty()) {
            build();
        }
        for (int k = 0; k < nodes.size(); k++) {
            if (kernels.get(k).takeArguments()) {
                check(
                        JCudaDriver.cuGraphExecKernelNodeSetParams(executable, nodes.get(k), kernels.get(k).call),
                        "cuGraphExecKernelNodeSetParams");
            }
        }
        check(JCudaDriver.cuGraphLaunch(executable, stream), "cuGraphLaunch");
    }
}
