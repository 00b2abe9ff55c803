// Taking a photo or other file in, and showing one.

import { fill, h, notice, sheet } from "../dom.js";
import { sha256 } from "../link/canonical.js";
import { projectPath, send } from "../link/request.js";
import { save, session } from "../session.js";
import { settings } from "../store/database.js";
import { contentOf } from "../store/outbox.js";
import { t } from "../words.js";

const MOST_BYTES = 64 * 2 ** 20;

/** Upright, and no larger than `edge`. @param {Blob} file @param {number} edge @returns {Promise<Blob>} */
export async function asJpeg(file, edge) {
  const image = await createImageBitmap(file).catch(() => {
    throw new Error(
      t(
        "本机打不开这张图片（可能是 HEIC 格式）。请把相机设为 JPEG 后重拍。",
        "This tablet cannot open that picture; it may be HEIC. Set the camera to JPEG, and take it again.",
      ),
    );
  });
  const scale = Math.min(1, edge / Math.max(image.width, image.height));
  const canvas = h("canvas", { width: Math.round(image.width * scale), height: Math.round(image.height * scale) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("JPEG"))), "image/jpeg", 0.8),
  );
}

/** The original is kept, unless it is HEIC, which most computers cannot open. @param {File} file @param {string} pile @param {string} stage */
export async function attach(file, pile, stage) {
  const heic = /^ftyp(heic|heix|hevc|hevx|mif1|msf1)/.test(await file.slice(4, 12).text());
  const kept = heic ? await asJpeg(file, 4096) : file;
  if (!kept.size || kept.size > MOST_BYTES)
    throw new Error(t("文件为空，或超过 64 MiB。", "The file is empty, or over 64 MiB."));
  const content = await kept.arrayBuffer();
  const about = {
    sha256: await sha256(content),
    size: kept.size,
    media_type: kept.type.slice(0, 64) || "application/octet-stream",
  };
  const name = `${file.name.slice(0, 200) || "photo"}${heic ? ".jpg" : ""}`;
  await save([{ kind: "attachment", pile, stage, name, ...about }], { file: { sha256: about.sha256, content } });
}

/** From this tablet if it took the photo, else from the server. @param {Entry} attachment */
export async function showPhoto({ sha256: hash, name }) {
  const { dialog, body } = sheet(name);
  const { server = "", project } = await settings();
  const fetched = () =>
    send(server, "GET", `${projectPath(project)}/attachments/${hash}/preview`, { token: session.person?.token }).then(
      (reply) => reply.arrayBuffer(),
    );
  const source = URL.createObjectURL(new Blob([(await contentOf(hash)) ?? (await fetched().catch(() => ""))]));
  dialog.addEventListener("close", () => URL.revokeObjectURL(source));
  const unseen = () =>
    fill(
      body,
      notice(
        t("此文件不是图片，或须联网才能查看。", "This is not a picture, or it needs a network to be shown."),
        "warn",
      ),
    );
  fill(body, h("img", { src: source, alt: name, onerror: unseen }));
}
