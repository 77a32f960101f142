/* Video files, through the programs ffprobe and ffmpeg. */
#pragma once

#include "pipeline/base/program.h"
#include "pipeline/formats/pictures/decode.h"
#include "pipeline/values/frames.h"

/* By its first bytes: MP4, MOV, WebM, Matroska, AVI, MXF, or an MPEG transport or program stream. */
bool is_video_file(const char *path);

typedef struct {
    const char *path;
    int stream, alpha_stream; /* the second is 0 unless alpha has a stream of its own */
    const char *decoder;      /* NULL for the usual one */
    int width, height;        /* as it is shown: upright, in square pixels */
    double seconds, fps;
    double origin;  /* the time stamp at which the file begins */
    double preroll; /* in a file with no index: how far before a frame its key frame may be. Else 0 */
    Sound sound;
    bool has_alpha, is_webm, is_turned, may_be_interlaced;
    const char *matrix, *primaries, *transfer; /* in ffmpeg's words */
    const char *comment;
    const char *oddity; /* what it asks for that is not done; or NULL */
} Video;

/* Its texts are from the pool. */
bool video_probe(Pool *pool, const char *path, Video *video);

/* Frame n is what the video shows at start + n / fps, however it is reached. */
typedef struct {
    Video video;
    Timing timing;
    Decoded frame; /* the last that was read, in sRGB */
    int64_t next;
    bool has_sought, has_ended;
    Pool words;
    Program program;
} VideoReader;

/* It is closed with the pool. Frames are reduced to the size given. */
VideoReader *video_open(Pool *pool, const Video *video, Timing timing, int width, int height);
/* Leaves it in the reader's `frame`. Any but the next costs a new start of ffmpeg. */
bool video_read(VideoReader *reader, int64_t frame);

typedef enum { VIDEO_MP4, VIDEO_WEBM } VideoFormat;

typedef struct {
    VideoFormat format;
    const char *path; /* which ffmpeg replaces; NULL for no file */
    Timing timing;
    double seconds;
} Encoding;

/* It then takes rows of RGB bytes, frame after frame. The sides must be even. */
bool video_start_encoder(Program *program, const Encoding *encoding, int width, int height);
/* Encodes a moment of it to nowhere, and fails as the encoder would. */
bool video_try_encoder(Pool *pool, const Encoding *encoding);
/* Joins videos that dotwork wrote, without encoding their pictures again. The list is of ffmpeg's concat
 * kind. */
bool video_start_joiner(Program *program, const Encoding *encoding, const char *list_path);
/* Where in its source a video that dotwork wrote begins, and how long it is. False for any other. */
bool video_read_span(const Video *video, double *start, double *seconds);

/* Adds a video file as an input. Whatever it is called or holds, only that file is read. */
void program_add_input(Program *program, const char *path);

bool ffmpeg_start(Program *program, PipeDirection direction);
