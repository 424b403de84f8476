package org.molten.kernels.cuda;

import static org.molten.kernels.cuda.CudaBackend.pointer;
import static org.molten.kernels.cuda.Cusparse.DOUBLE;
import static org.molten.kernels.cuda.Cusparse.PLAIN;
import static org.molten.kernels.cuda.Cusparse.check;

import jcuda.Pointer;
import jcuda.jcusparse.JCusparse;
import jcuda.jcusparse.csrilu02Info;
import jcuda.jcusparse.cusparseConstSpMatDescr;
import jcuda.jcusparse.cusparseDiagType;
import jcuda.jcusparse.cusparseFillMode;
import jcuda.jcusparse.cusparseMatDescr;
import jcuda.jcusparse.cusparseSolvePolicy;
import jcuda.jcusparse.cusparseSpMatAttribute;
import jcuda.jcusparse.cusparseSpMatDescr;
import jcuda.jcusparse.cusparseSpSVAlg;
import jcuda.jcusparse.cusparseSpSVDescr;
import org.molten.kernels.Buffer;
import org.molten.kernels.Device;
import org.molten.kernels.Factors;
import org.molten.kernels.SparsePattern;

/** ILU(0) by csrilu02, applied by two SpSV solves. A zero pivot shows as a Krylov method that does not converge. */
@SuppressWarnings("deprecation") // csrilu02 has no successor in cuSPARSE.
final class CusparseIlu implements Factors {
    private static final int POLICY = cusparseSolvePolicy.CUSPARSE_SOLVE_POLICY_USE_LEVEL;
    private static final int ALGORITHM = cusparseSpSVAlg.CUSPARSE_SPSV_ALG_DEFAULT;

    /** One triangle of the factors, with the work space that its analysis lives in. */
    private final class Triangle {
        private final cusparseConstSpMatDescr matrix;
        private final cusparseSpSVDescr plan = new cusparseSpSVDescr();
        private final Cusparse.Vector from;
        private final Cusparse.Vector to;
        private final Pointer space;

        Triangle(int fill, int diagonal, Cusparse.Vector from, Cusparse.Vector to) {
            this.from = from;
            this.to = to;
            cusparseSpMatDescr descriptor = library.matrix(pattern, factors);
            library.setAttribute(descriptor, cusparseSpMatAttribute.CUSPARSE_SPMAT_FILL_MODE, fill);
            library.setAttribute(descriptor, cusparseSpMatAttribute.CUSPARSE_SPMAT_DIAG_TYPE, diagonal);
            matrix = descriptor.asConst();
            check(JCusparse.cusparseSpSV_createDescr(plan), "cusparseSpSV_createDescr");
            library.onClose(() -> JCusparse.cusparseSpSV_destroyDescr(plan));
            long[] bytes = new long[1];
            check(
                    JCusparse.cusparseSpSV_bufferSize(
                            library.handle,
                            PLAIN,
                            library.one,
                            matrix,
                            from.readable(),
                            to.writable(),
                            DOUBLE,
                            ALGORITHM,
                            plan,
                            bytes),
                    "cusparseSpSV_bufferSize");
            space = library.work(bytes[0]);
        }

        void analyse() {
            check(
                    JCusparse.cusparseSpSV_analysis(
                            library.handle,
                            PLAIN,
                            library.one,
                            matrix,
                            from.readable(),
                            to.writable(),
                            DOUBLE,
                            ALGORITHM,
                            plan,
                            space),
                    "cusparseSpSV_analysis");
        }

        void solve() {
            check(
                    JCusparse.cusparseSpSV_solve(
                            library.handle,
                            PLAIN,
                            library.one,
                            matrix,
                            from.readable(),
                            to.writable(),
                            DOUBLE,
                            ALGORITHM,
                            plan),
                    "cusparseSpSV_solve");
        }
    }

    private final Cusparse library;
    private final SparsePattern pattern;
    private final Buffer values;
    private final Buffer factors;
    private final Pointer starts;
    private final Pointer columns;
    private final cusparseMatDescr general = new cusparseMatDescr();
    private final csrilu02Info info = new csrilu02Info();
    private final Pointer work;
    private final Triangle lower;
    private final Triangle upper;

    CusparseIlu(Cusparse library, SparsePattern pattern, Buffer values) {
        this.library = library;
        this.pattern = pattern;
        this.values = values;
        Device device = library.device;
        factors = device.doubles(values.length());
        starts = pointer(device.constant(pattern.rowStarts()));
        columns = pointer(device.constant(pattern.columns()));
        check(JCusparse.cusparseCreateMatDescr(general), "cusparseCreateMatDescr");
        library.onClose(() -> JCusparse.cusparseDestroyMatDescr(general));
        check(JCusparse.cusparseCreateCsrilu02Info(info), "cusparseCreateCsrilu02Info");
        library.onClose(() -> JCusparse.cusparseDestroyCsrilu02Info(info));
        int[] bytes = new int[1];
        check(
                JCusparse.cusparseDcsrilu02_bufferSize(
                        library.handle,
                        pattern.rows(),
                        values.length(),
                        general,
                        pointer(factors),
                        starts,
                        columns,
                        info,
                        bytes),
                "cusparseDcsrilu02_bufferSize");
        work = library.work(bytes[0]);
        check(
                JCusparse.cusparseDcsrilu02_analysis(
                        library.handle,
                        pattern.rows(),
                        values.length(),
                        general,
                        pointer(factors),
                        starts,
                        columns,
                        info,
                        POLICY,
                        work),
                "cusparseDcsrilu02_analysis");
        Buffer between = device.doubles(pattern.rows());
        Buffer placeholder = device.doubles(pattern.rows());
        lower = new Triangle(
                cusparseFillMode.CUSPARSE_FILL_MODE_LOWER,
                cusparseDiagType.CUSPARSE_DIAG_TYPE_UNIT,
                library.vector(placeholder),
                library.vector(between));
        upper = new Triangle(
                cusparseFillMode.CUSPARSE_FILL_MODE_UPPER,
                cusparseDiagType.CUSPARSE_DIAG_TYPE_NON_UNIT,
                library.vector(between),
                library.vector(placeholder));
    }

    @Override
    public void compute() {
        library.backend.copy(values, factors);
        check(
                JCusparse.cusparseDcsrilu02(
                        library.handle,
                        pattern.rows(),
                        values.length(),
                        general,
                        pointer(factors),
                        starts,
                        columns,
                        info,
                        POLICY,
                        work),
                "cusparseDcsrilu02");
        // JCusparse lacks SpSV_updateMatrix, so new values need a new analysis.
        lower.analyse();
        upper.analyse();
    }

    @Override
    public void solve(Buffer b, Buffer x) {
        lower.from.pointAt(b);
        upper.to.pointAt(x);
        lower.solve();
        upper.solve();
    }
}
