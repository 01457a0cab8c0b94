"""Writes scanned PDFs into the current folder, with img2pdf, Ghostscript, Tesseract and pikepdf."""
import subprocess
import zlib

import img2pdf
import numpy as np
import pikepdf
from PIL import Image

random = np.random.default_rng(1)
TEXT = 'Please return the signed form before Friday'


def ghostscript(device, output, *arguments):
    subprocess.run(['gs', '-q', '-dBATCH', '-dNOPAUSE', f'-sDEVICE={device}', '-o', output, *arguments], check=True)


def wrap(output, *images):
    with open(output, 'wb') as file:
        file.write(img2pdf.convert(list(images), title='Minutes', layout_fun=img2pdf.get_fixed_dpi_layout_fun((200, 200))))


def edit(source, output, change, **options):
    with pikepdf.open(source) as pdf:
        change(pdf)
        pdf.save(output, **options)


def image_of(pdf, page=0):
    return next(iter(pdf.pages[page].images.values()))


lines = ' '.join(f'20 {y} moveto ({TEXT}) show' for y in range(20, 200, 22))
drawing = ['-c', f'<</PageSize [288 216]>> setpagedevice /Times-Roman 12 selectfont {lines} showpage']
ghostscript('pnggray', 'print.png', '-r200', '-dTextAlphaBits=4', *drawing)
ghostscript('pdfwrite', 'no-images.pdf', *drawing)

ink = np.asarray(Image.open('print.png'), float)
grey = Image.fromarray((30 + 0.7 * ink + random.normal(0, 12, ink.shape)).clip(0, 255).astype('uint8'))
colour = Image.fromarray((30 + ink[..., None] * [0.75, 0.7, 0.6] + random.normal(0, 12, ink.shape + (3,))).clip(0, 255).astype('uint8'))
bilevel = Image.fromarray((ink > 127) ^ (random.random(ink.shape) < 0.01))
colour.save('jpeg.jpg', quality=85)
colour.save('jpeg2000.jp2', quality_mode='rates', quality_layers=[4])
colour.save('flate.png')
grey.save('grey.png', dpi=(200, 200))
colour.quantize(64).save('palette.png')
bilevel.save('fax.tif', compression='group4')
bilevel.save('bits.png')
colour.convert('CMYK').save('cmyk.jpg')
Image.merge('RGBA', [*colour.split(), Image.linear_gradient('L').resize(colour.size)]).save('mask.png')
for name in 'jpeg.jpg', 'jpeg2000.jp2', 'flate.png', 'grey.png', 'palette.png', 'fax.tif', 'bits.png', 'mask.png':
    wrap(name.split('.')[0] + '.pdf', name)
wrap('partly.pdf', 'cmyk.jpg', 'jpeg.jpg')
ghostscript('pdfwrite', 'ghostscript.pdf', '-dAutoRotatePages=/None', 'fax.pdf', 'jpeg.pdf')
subprocess.run(['tesseract', 'grey.png', 'searchable', 'pdf'], check=True, capture_output=True)


def jbig2(pdf):
    """A page whose one generic region is coded as Group 4, which JBIG2 allows."""
    def segment(number, kind, body):
        return number.to_bytes(4, 'big') + bytes([kind, 0, 1]) + len(body).to_bytes(4, 'big') + body

    image = image_of(pdf)
    size = b''.join(side.to_bytes(4, 'big') for side in bilevel.size)
    data = segment(0, 48, size + bytes(11)) + segment(1, 38, size + bytes(9) + b'\x01' + image.read_raw_bytes())
    image.write(data, filter=pikepdf.Name.JBIG2Decode)
    image.Decode = [1, 0]


def furnish(pdf):
    action = pikepdf.Dictionary(S=pikepdf.Name.URI, URI='https://example.org/form(1)')
    pdf.pages[0].Annots = [pdf.make_indirect(pikepdf.Dictionary(Subtype=pikepdf.Name.Link, Rect=[0, 0, 50.5, 20], A=action))]
    pdf.pages[0].Rotate = 90
    pdf.docinfo['/Author'] = 'Büro 东'
    with pdf.open_metadata(update_docinfo=False) as metadata:
        metadata['dc:title'] = 'Minutes'


def sign(pdf):
    value = pikepdf.Dictionary(Type=pikepdf.Name.Sig, ByteRange=[0, 1, 2, 3], Contents=b'\0')
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[pdf.make_indirect(pikepdf.Dictionary(FT=pikepdf.Name.Sig, T='Signature', V=value))])


def enlarge(pdf):
    image_of(pdf).Width = image_of(pdf).Height = 900_000


edit('fax.pdf', 'jbig2.pdf', jbig2)
edit('searchable.pdf', 'furnished.pdf', furnish, object_stream_mode=pikepdf.ObjectStreamMode.generate, linearize=True)
edit('jpeg.pdf', 'signed.pdf', sign)
edit('jpeg.pdf', 'encrypted.pdf', id, encryption=pikepdf.Encryption(user='secret', owner='secret'))
edit('jpeg.pdf', 'restricted.pdf', id, encryption=pikepdf.Encryption(user='', owner='secret'))
edit('grey.pdf', 'huge.pdf', enlarge)
edit('grey.pdf', 'inflating.pdf', lambda pdf: image_of(pdf).write(zlib.compress(bytes(50 << 20)), filter=pikepdf.Name.FlateDecode))
wrap('long.pdf', *['grey.png'] * 500)
