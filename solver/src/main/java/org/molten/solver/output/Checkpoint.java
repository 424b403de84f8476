package org.molten.solver.output;

import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.molten.discretizations.language.Position;
import org.molten.solver.archive.Values;

/**
 * What a run needs to go on. The file is big-endian: a magic word, the format version, the problem's fingerprint, the
 * time, the number of frames, named arrays of doubles, and a CRC-32 of all that.
 */
record Checkpoint(String fingerprint, double t, int frames, Map<String, Values> entries) {
    static final String FILE = "checkpoint.bin";
    static final String UNFINISHED = FILE + ".part";

    private static final long MAGIC = 0x4D4F4C54454E4350L;
    private static final int VERSION = 1;

    /** Replaces the folder's checkpoint atomically. If that fails, the old one is whole. */
    void write(Path folder) throws IOException {
        Path part = folder.resolve(UNFINISHED);
        try {
            try (FileOutputStream file = new FileOutputStream(part.toFile())) {
                CRC32 sum = new CRC32();
                DataOutputStream out =
                        new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(file, sum), 1 << 16));
                out.writeLong(MAGIC);
                out.writeInt(VERSION);
                out.writeUTF(fingerprint);
                out.writeDouble(t);
                out.writeInt(frames);
                out.writeInt(entries.size());
                for (Map.Entry<String, Values> entry : entries.entrySet()) {
                    out.writeUTF(entry.getKey());
                    out.writeInt(entry.getValue().length());
                    StoredValues.write(entry.getValue(), ByteOrder.BIG_ENDIAN, out);
                }
                out.flush();
                out.writeInt((int) sum.getValue());
                out.flush();
                file.getFD().sync();
            }
            Files.move(part, folder.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(part);
        }
    }

    /** Its arrays stay in the file until they are read, which must be before it is replaced. */
    static Checkpoint read(Path folder) throws IOException {
        Path file = folder.resolve(FILE);
        if (!isWhole(file)) {
            throw Position.of(file.toString())
                    .error("this checkpoint is damaged; start again with --force in place of --resume");
        }
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            if (in.readLong() != MAGIC || in.readInt() != VERSION) {
                throw Position.of(file.toString())
                        .error("this checkpoint is from a later version of Molten; resume with that version");
            }
            Checkpoint checkpoint = new Checkpoint(in.readUTF(), in.readDouble(), in.readInt(), new HashMap<>());
            for (int left = in.readInt(); left > 0; left--) {
                String name = in.readUTF();
                int length = in.readInt();
                checkpoint.entries.put(name, new StoredValues(file, in.getFilePointer(), length, ByteOrder.BIG_ENDIAN));
                in.seek(in.getFilePointer() + (long) length * Double.BYTES);
            }
            return checkpoint;
        }
    }

    private static boolean isWhole(Path file) throws IOException {
        long left = Files.size(file) - Integer.BYTES;
        CRC32 sum = new CRC32();
        try (DataInputStream in = new DataInputStream(Files.newInputStream(file))) {
            byte[] chunk = new byte[1 << 16];
            for (long done = 0; done < left; done += chunk.length) {
                int length = (int) Math.min(chunk.length, left - done);
                in.readFully(chunk, 0, length);
                sum.update(chunk, 0, length);
            }
            return left > Long.BYTES && in.readInt() == (int) sum.getValue();
        }
    }
}
