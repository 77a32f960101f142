#include "pipeline/values/mark_style.h"

static Digest digest_of(const MarkStyle *style) {
    const double fields[] = {style->form,   style->align, style->turn, style->length,
                             style->smooth, style->gap,   style->pen,  style->widest};
    FileStamp stamp = {0};
    if (style->shape)
        file_stamp(style->shape, &stamp);

    Digest digest = {0};
    digest_add(&digest, fields, sizeof fields);
    digest_add(&digest, style->widths, sizeof style->widths);
    digest_add_text(&digest, style->shape);
    digest_add(&digest, &stamp, sizeof stamp);
    return digest;
}

MarkRule mark_rule(Pool *pool, MarkStyle style) {
    MarkRule rule = {pool_copy(pool, &style, 1, sizeof style), .digest = digest_of(&style)};
    style.align = ALIGN_AUTO;
    style.turn = style.smooth = style.widest = 0;
    if (!mark_style_is_plain(&style))
        rule.cover = digest_of(&style);
    return rule;
}

const MarkStyle *style_of_rule(const MarkRule *rule) {
    static const MarkStyle plain_dots = {0};
    return rule->style ? rule->style : &plain_dots;
}
